package io.lazuli.bluestore.metadata;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.bluestore.kv.Batch;
import io.lazuli.bluestore.kv.Column;
import io.lazuli.bluestore.kv.Database;
import java.util.concurrent.atomic.AtomicLong;

/** Hands out objects' serial numbers. What is stored is a limit above all that are in use. */
public final class Serials {
  private static final int VERSION = 1;
  private static final int HEADROOM = 4096;

  private final AtomicLong next;
  private long limit;

  private Serials(long limit) {
    this.next = new AtomicLong(limit);
    this.limit = limit;
  }

  public static Serials load(Database database) {
    Bytes value = database.get(Column.STORE, Keys.SERIAL_LIMIT.first());
    return new Serials(
        value == null ? 0 : new Decoder("the serial limit", value.array()).version(VERSION).u64());
  }

  public long next() {
    return next.getAndIncrement();
  }

  /** Returns the number that every stored serial is below. For the commit thread and fsck. */
  public long limit() {
    return limit;
  }

  /** Raises the stored limit if numbers beyond it were handed out. For the commit thread only. */
  public void save(Batch batch) {
    if (next.get() > limit) {
      limit = next.get() + HEADROOM;
      byte[] value = new Encoder(9).u8(VERSION).u64(limit).finish();
      batch.put(Column.STORE, Keys.SERIAL_LIMIT.first(), Bytes.wrap(value));
    }
  }
}
