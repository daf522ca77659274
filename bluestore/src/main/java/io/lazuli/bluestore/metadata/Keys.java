package io.lazuli.bluestore.metadata;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import java.util.Arrays;

/**
 * The kinds of key, by the letter with which each starts. The zoned space policy adds its own. See
 * docs/formats/metadata.md.
 */
public enum Keys {
  FORMAT('F'),
  SERIAL_LIMIT('N'),
  COLLECTION('C'),
  USAGE('U'),
  OBJECT('O'),
  SHARD('X'),
  REFERENCES('R'),
  OMAP('M'),
  SHORT_LIVED_OMAP('L'),
  DEFERRED('W'),
  FREE_LIST('B'),
  /** Data blocks in the cache. No such key is stored. */
  CACHED_BLOCK('D');

  private final char letter;

  Keys(char letter) {
    this.letter = letter;
  }

  /** Returns the least key of this kind, which is the only one where the kind has one key. */
  public Bytes first() {
    return Bytes.wrap(new byte[] {(byte) letter});
  }

  /** Returns the least key above all of this kind. */
  public Bytes end() {
    return Bytes.wrap(new byte[] {(byte) (letter + 1)});
  }

  /** Returns the key of this kind that consists of one number. */
  public Bytes of(long number) {
    return Bytes.wrap(start(Long.BYTES).u64(number).finish());
  }

  /** Starts a key of this kind. */
  public Encoder start(int moreBytes) {
    return new Encoder(1 + moreBytes).u8(letter);
  }

  /** Starts reading a key of this kind, after its letter. */
  public Decoder read(Bytes key) {
    Decoder in = new Decoder("a key", key.array());
    if (in.u8() != letter) {
      throw in.damaged("it is no " + this + " key");
    }
    return in;
  }

  public static Bytes shard(long serial, int index) {
    return Bytes.wrap(SHARD.start(10).u64(serial).u8(index >> 8).u8(index).finish());
  }

  public static Bytes collection(CollectionId id) {
    return Bytes.wrap(
        COLLECTION.start(13).u64(id.pool()).u8(id.shard() + 1).u32(id.seed()).finish());
  }

  public static CollectionId collectionOf(Bytes key) {
    Decoder in = COLLECTION.read(key);
    long pool = in.u64();
    int shard = in.u8() - 1;
    return new CollectionId(pool, in.u32(), shard);
  }

  /** Returns what is left of a key without its first bytes. */
  static Bytes suffix(Bytes key, int prefixBytes) {
    return Bytes.wrap(Arrays.copyOfRange(key.array(), prefixBytes, key.length()));
  }
}
