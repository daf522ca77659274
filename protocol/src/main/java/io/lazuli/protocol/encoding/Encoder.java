package io.lazuli.protocol.encoding;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Appends Ceph's encoding to a buffer, which stays the caller's. Not thread-safe. */
public final class Encoder {
  private final ByteBuf out;

  public Encoder(ByteBuf out) {
    this.out = out;
  }

  /** Encodes into a fresh array. */
  public static byte[] toBytes(Consumer<Encoder> body) {
    ByteBuf buffer = Unpooled.buffer(128);
    try {
      body.accept(new Encoder(buffer));
      return ByteBufUtil.getBytes(buffer);
    } finally {
      buffer.release();
    }
  }

  /** The buffer being written. */
  public ByteBuf target() {
    return out;
  }

  public Encoder u8(int value) {
    out.writeByte(value);
    return this;
  }

  public Encoder bool(boolean value) {
    return u8(value ? 1 : 0);
  }

  public Encoder u16(int value) {
    out.writeShortLE(value);
    return this;
  }

  /** Four bytes, signed or not. */
  public Encoder u32(int value) {
    out.writeIntLE(value);
    return this;
  }

  /** Eight bytes, signed or not. */
  public Encoder u64(long value) {
    out.writeLongLE(value);
    return this;
  }

  public Encoder f64(double value) {
    return u64(Double.doubleToLongBits(value));
  }

  public Encoder zeros(int count) {
    out.writeZero(count);
    return this;
  }

  /** Bytes without a length. */
  public Encoder raw(byte[] bytes) {
    out.writeBytes(bytes);
    return this;
  }

  /** A copy of the readable bytes, without a length; the source's indexes do not move. */
  public Encoder raw(ByteBuf bytes) {
    out.writeBytes(bytes, bytes.readerIndex(), bytes.readableBytes());
    return this;
  }

  /** A length, then the bytes. */
  public Encoder bytes(byte[] bytes) {
    return u32(bytes.length).raw(bytes);
  }

  public Encoder byteString(ByteString bytes) {
    return bytes(bytes.array());
  }

  /** A length, then a copy of the readable bytes; the source's indexes do not move. */
  public Encoder buffer(ByteBuf bytes) {
    return u32(bytes.readableBytes()).raw(bytes);
  }

  /** A length, then UTF-8. */
  public Encoder string(String text) {
    return bytes(text.getBytes(UTF_8));
  }

  /** Unsigned 32-bit seconds and nanoseconds since 1970. */
  public Encoder time(Instant time) {
    return u32((int) time.getEpochSecond()).u32(time.getNano());
  }

  public Encoder duration(Duration duration) {
    return u32((int) duration.toSeconds()).u32(duration.toNanosPart());
  }

  public Encoder uuid(UUID id) {
    out.writeLong(id.getMostSignificantBits()).writeLong(id.getLeastSignificantBits());
    return this;
  }

  /** A count, then the items. */
  public <T> Encoder list(Collection<T> items, BiConsumer<Encoder, ? super T> item) {
    u32(items.size());
    for (T next : items) {
      item.accept(this, next);
    }
    return this;
  }

  /** A count, then the entries in the map's own order. */
  public <K, V> Encoder map(
      Map<K, V> entries, BiConsumer<Encoder, ? super K> key, BiConsumer<Encoder, ? super V> value) {
    u32(entries.size());
    for (Map.Entry<K, V> entry : entries.entrySet()) {
      key.accept(this, entry.getKey());
      value.accept(this, entry.getValue());
    }
    return this;
  }

  /** A flag, then the value if there is one. */
  public <T> Encoder optional(Optional<T> value, BiConsumer<Encoder, ? super T> item) {
    bool(value.isPresent());
    value.ifPresent(present -> item.accept(this, present));
    return this;
  }

  /** A length, then whatever {@code body} writes: a structure nested as a string. */
  public Encoder sized(Consumer<Encoder> body) {
    int mark = reserveLength();
    body.accept(this);
    return end(mark);
  }

  /** Ceph's envelope: the version, the oldest version that can read it, a length, the body. */
  public Encoder versioned(int version, int oldestReader, Consumer<Encoder> body) {
    return u8(version).u8(oldestReader).sized(body);
  }

  /** Opens an envelope without a lambda; pass the result to {@link #end}. */
  public int begin(int version, int oldestReader) {
    return u8(version).u8(oldestReader).reserveLength();
  }

  /** Closes the envelope that {@link #begin} opened. */
  public Encoder end(int mark) {
    out.setIntLE(mark, out.writerIndex() - mark - Integer.BYTES);
    return this;
  }

  private int reserveLength() {
    int mark = out.writerIndex();
    out.writeIntLE(0);
    return mark;
  }
}
