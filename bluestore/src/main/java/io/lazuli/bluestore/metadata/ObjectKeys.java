package io.lazuli.bluestore.metadata;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import java.util.List;

/** Turns object ids into keys that sort as the ids do, and back. */
public final class ObjectKeys {
  private static final List<ObjectId.Kind> KINDS = List.of(ObjectId.Kind.values());
  private static final int END_OF_TEXT = 0;
  private static final int ESCAPE = 1;

  /** Numbers this close below 2^64, such as the head's snapshot id, take one byte. */
  private static final int TOP_NUMBERS = 16;

  private ObjectKeys() {}

  public static Bytes encode(ObjectId id) {
    int textBytes = id.namespace().length() + id.locator().length() + id.name().length();
    Encoder out = section(id.pool(), id.shard(), KINDS.indexOf(id.kind()), textBytes + 15);
    out.u32(Integer.reverse(id.hash()));
    text(out, id.namespace());
    text(out, id.effectiveLocator());
    if (id.locator().isEmpty()) {
      out.u8('=');
    } else {
      text(out.u8(id.name().compareTo(id.locator()) < 0 ? '<' : '>'), id.name());
    }
    number(out, id.snapshot());
    number(out, id.generation());
    return Bytes.wrap(out.finish());
  }

  public static ObjectId decode(Bytes key) {
    Decoder in = Keys.OBJECT.read(key);
    in.u8();
    long pool = number(in);
    int shard = in.u8() - 1;
    ObjectId.Kind kind = KINDS.get(in.bounded(KINDS.size() - 1));
    int hash = Integer.reverse(in.u32());
    Bytes namespace = text(in);
    Bytes locator = text(in);
    Bytes name = in.u8() == '=' ? locator : text(in);
    ObjectId id =
        new ObjectId(pool, shard, kind, hash, namespace, locator, name, number(in), number(in));
    in.end();
    return id;
  }

  /** Returns the least key above all objects of one kind in a collection. */
  public static Bytes end(CollectionId collection, int bits, ObjectId.Kind kind) {
    long next = Integer.toUnsignedLong(Integer.reverse(collection.seed())) + (1L << (32 - bits));
    int kindCode = KINDS.indexOf(kind) + (int) (next >> 32);
    return Bytes.wrap(
        section(collection.pool(), collection.shard(), kindCode, 10).u32((int) next).finish());
  }

  private static Encoder section(long pool, int shard, int kindCode, int moreBytes) {
    Encoder out = Keys.OBJECT.start(moreBytes).u8(pool < 0 ? 0 : 1);
    number(out, pool);
    return out.u8(shard + 1).u8(kindCode);
  }

  private static void text(Encoder out, Bytes text) {
    for (byte next : text.array()) {
      if (next == END_OF_TEXT || next == ESCAPE) {
        out.u8(ESCAPE).u8(next + 1);
      } else {
        out.u8(next);
      }
    }
    out.u8(END_OF_TEXT);
  }

  private static Bytes text(Decoder in) {
    Encoder text = new Encoder(32);
    for (int next = in.u8(); next != END_OF_TEXT; next = in.u8()) {
      text.u8(next == ESCAPE ? in.u8() - 1 : next);
    }
    return Bytes.wrap(text.finish());
  }

  /** Writes an unsigned number as its length in bytes and then those bytes, which keeps order. */
  private static void number(Encoder out, long value) {
    if (value < 0 && value >= -TOP_NUMBERS) {
      out.u8((int) value);
      return;
    }
    int length = (Long.SIZE - Long.numberOfLeadingZeros(value) + 7) / 8;
    out.u8(length);
    for (int i = length - 1; i >= 0; i--) {
      out.u8((int) (value >>> (8 * i)));
    }
  }

  private static long number(Decoder in) {
    int length = in.u8();
    if (length >= 256 - TOP_NUMBERS) {
      return (byte) length;
    }
    if (length > Long.BYTES) {
      throw in.damaged("a number is longer than 64 bits");
    }
    long value = 0;
    for (int i = 0; i < length; i++) {
      value = value << 8 | in.u8();
    }
    return value;
  }
}
