package io.lazuli.bluestore.zoned.index;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.bluestore.kv.Column;
import io.lazuli.bluestore.kv.Database;

/** The policy's kinds of key, all in {@link Column#SPACE}. See docs/formats/zoned-data.md. */
enum ZonedKeys {
  ADDRESS_LIMIT('a'),
  ZONE('z'),
  LIVE('l'),
  FORWARD('f'),
  REVERSE('r');

  static final int VERSION = 1;

  /** Addresses stay below 2^62. */
  static final long MAX_BLOCK = 1L << 50;

  private final char letter;

  ZonedKeys(char letter) {
    this.letter = letter;
  }

  Bytes of(long number) {
    return Bytes.wrap(new Encoder(1 + Long.BYTES).u8(letter).u64(number).finish());
  }

  /** The key of one part of a zone; the keys of a zone sort together. */
  Bytes of(int zone, int part) {
    return of((long) zone << Integer.SIZE | part);
  }

  /** Receives a key's number and its value. */
  interface Visitor {
    void visit(long number, Bytes value);
  }

  void scan(Database database, Visitor visitor) {
    scan(database, of(0), of(Long.MAX_VALUE), visitor);
  }

  void scanZone(Database database, int zone, Visitor visitor) {
    scan(database, of(zone, 0), of(zone + 1, 0), visitor);
  }

  private void scan(Database database, Bytes from, Bytes to, Visitor visitor) {
    database.scan(
        Column.SPACE,
        from,
        to,
        (key, value) -> {
          Decoder in = new Decoder("a " + this + " key", key.array());
          in.u8();
          visitor.visit(in.u64(), value);
          return true;
        });
  }

  static Encoder newValue() {
    return new Encoder(32).u8(VERSION);
  }

  Decoder read(Bytes value) {
    return new Decoder("a " + this + " record", value.array()).version(VERSION);
  }
}
