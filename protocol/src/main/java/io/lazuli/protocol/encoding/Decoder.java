package io.lazuli.protocol.encoding;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;

/**
 * Reads Ceph's encoding from untrusted bytes. Every length and count is checked against the bytes
 * that remain before anything is allocated, and every failure is a {@link DecodeException} that
 * names the structure. Advances the buffer's reader index; the buffer stays the caller's. Not
 * thread-safe.
 */
public final class Decoder {
  /** How deep envelopes may nest. */
  public static final int MAX_DEPTH = 32;

  private static final int MAX_PRESIZED_ITEMS = 256;

  /** About what the heap takes for an array or an item, besides its contents. */
  private static final int OBJECT_BYTES = 24;

  private final ByteBuf in;
  private String what;
  private int limit;
  private int depth;
  private long heapLeft = Long.MAX_VALUE;

  /** Reads the body of an envelope. */
  @FunctionalInterface
  public interface Body<T> {
    T read(Decoder in, int version);
  }

  /** An open envelope. */
  public static final class Envelope {
    private final int version;
    private final int outerLimit;
    private final String outerName;

    private Envelope(int version, int outerLimit, String outerName) {
      this.version = version;
      this.outerLimit = outerLimit;
      this.outerName = outerName;
    }

    /** The version that wrote it. */
    public int version() {
      return version;
    }
  }

  /** Reads {@code in}; {@code what} names its contents in errors. */
  public Decoder(ByteBuf in, String what) {
    this.in = in;
    this.what = what;
    this.limit = in.writerIndex();
  }

  public static Decoder of(byte[] bytes, String what) {
    return new Decoder(Unpooled.wrappedBuffer(bytes), what);
  }

  /**
   * Bounds what arrays and collections may take of the heap from here on. Beyond that, they are
   * refused with {@code EMSGSIZE} before they are made. Views cost nothing.
   */
  public Decoder withHeapLimit(long bytes) {
    heapLeft = bytes;
    return this;
  }

  /** Bytes left in the innermost open envelope. */
  public int remaining() {
    return limit - in.readerIndex();
  }

  public boolean hasRemaining() {
    return remaining() > 0;
  }

  public int u8() {
    need(1);
    return in.readUnsignedByte();
  }

  public int i8() {
    return (byte) u8();
  }

  public boolean bool() {
    return u8() != 0;
  }

  public int u16() {
    need(2);
    return in.readUnsignedShortLE();
  }

  public int i16() {
    return (short) u16();
  }

  /** Four bytes, signed or not. */
  public int u32() {
    need(4);
    return in.readIntLE();
  }

  /** Eight bytes, signed or not. */
  public long u64() {
    need(8);
    return in.readLongLE();
  }

  public double f64() {
    return Double.longBitsToDouble(u64());
  }

  public void skip(int count) {
    need(count);
    in.skipBytes(count);
  }

  /** Bytes without a length. */
  public byte[] raw(int count) {
    need(count);
    spend((long) OBJECT_BYTES + count);
    byte[] bytes = new byte[count];
    in.readBytes(bytes);
    return bytes;
  }

  /** A view of the next bytes that lives as long as the source; retain it to keep it. */
  public ByteBuf slice(int count) {
    need(count);
    return in.readSlice(count);
  }

  /** A length, then the bytes. */
  public byte[] bytes() {
    return raw(u32());
  }

  public ByteString byteString() {
    int length = u32();
    return length == 0 ? ByteString.EMPTY : ByteString.wrap(raw(length));
  }

  /** A length, then a view as {@link #slice} gives it. */
  public ByteBuf buffer() {
    return slice(u32());
  }

  /** A length, then UTF-8; invalid sequences become U+FFFD. */
  public String string() {
    return new String(bytes(), UTF_8);
  }

  public Instant time() {
    return Instant.ofEpochSecond(Integer.toUnsignedLong(u32()), Integer.toUnsignedLong(u32()));
  }

  public Duration duration() {
    return Duration.ofSeconds(Integer.toUnsignedLong(u32()), Integer.toUnsignedLong(u32()));
  }

  public UUID uuid() {
    need(16);
    return new UUID(in.readLong(), in.readLong());
  }

  /** A count of items that take at least {@code minItemBytes} each, so it is safe to allocate. */
  public int count(int minItemBytes) {
    long count = Integer.toUnsignedLong(u32());
    if (count * Math.max(1, minItemBytes) > remaining()) {
      throw malformed(count + " items cannot fit in " + remaining() + " bytes");
    }
    return (int) count;
  }

  public <T> List<T> list(Function<Decoder, T> item) {
    int count = count(1);
    spend((long) OBJECT_BYTES * count);
    List<T> items = new ArrayList<>(Math.min(count, MAX_PRESIZED_ITEMS));
    for (int i = 0; i < count; i++) {
      items.add(item.apply(this));
    }
    return items;
  }

  /** The entries in the order sent; of equal keys the last wins. */
  public <K, V> Map<K, V> map(Function<Decoder, K> key, Function<Decoder, V> value) {
    int count = count(1);
    spend(2L * OBJECT_BYTES * count);
    Map<K, V> entries = new LinkedHashMap<>();
    for (int i = 0; i < count; i++) {
      entries.put(key.apply(this), value.apply(this));
    }
    return entries;
  }

  public <T> Optional<T> optional(Function<Decoder, T> item) {
    return bool() ? Optional.of(item.apply(this)) : Optional.empty();
  }

  /** A length, then a nested structure; what {@code body} leaves unread is skipped. */
  public <T> T sized(String name, Function<Decoder, T> body) {
    Envelope envelope = open(name, 0);
    T value = body.apply(this);
    end(envelope);
    return value;
  }

  /**
   * Reads an envelope, skipping the fields that a newer writer added.
   *
   * @param understood the newest version that {@code body} knows
   */
  public <T> T versioned(String name, int understood, Body<T> body) {
    Envelope envelope = begin(name, understood);
    T value = body.read(this, envelope.version());
    end(envelope);
    return value;
  }

  /** Skips an envelope of any version. */
  public void skipVersioned() {
    skip(2);
    skip(u32());
  }

  /** Opens an envelope without a lambda; pass the result to {@link #end}. */
  public Envelope begin(String name, int understood) {
    int version = u8();
    int oldestReader = u8();
    if (oldestReader > understood) {
      throw new DecodeException(
          "%s: version %d needs a reader of version %d, and this one knows %d; upgrade Lazuli"
              .formatted(name, version, oldestReader, understood));
    }
    return open(name, version);
  }

  /** Skips what is left of the envelope. */
  public void end(Envelope envelope) {
    in.readerIndex(limit);
    limit = envelope.outerLimit;
    what = envelope.outerName;
    depth--;
  }

  /** An error that names the structure being read, for the caller to throw. */
  public DecodeException malformed(String cause) {
    return new DecodeException(what + ": " + cause);
  }

  private Envelope open(String name, int version) {
    Envelope envelope = new Envelope(version, limit, what);
    what = name;
    int length = u32();
    need(length);
    if (++depth > MAX_DEPTH) {
      throw malformed("nested deeper than " + MAX_DEPTH);
    }
    limit = in.readerIndex() + length;
    return envelope;
  }

  private void spend(long heapBytes) {
    if (heapBytes > heapLeft) {
      throw new ErrnoException(Errno.EMSGSIZE, what + ": too large to decode");
    }
    heapLeft -= heapBytes;
  }

  private void need(int count) {
    if (count < 0 || count > remaining()) {
      throw malformed(
          "needs " + Integer.toUnsignedString(count) + " more bytes but has " + remaining());
    }
  }
}
