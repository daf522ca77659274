package io.lazuli.osd.copy;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.Transaction;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.osd.log.Fields;
import io.lazuli.osd.log.LogEntry;
import io.lazuli.osd.log.PgLog;
import io.lazuli.osd.log.Version;
import io.lazuli.protocol.map.Epoch;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * The stored form of a copy: omap keys of one internal object, as docs/formats/pg.md gives them.
 *
 * <p>The log is a ring of keys that are overwritten and never trimmed, so a write costs one key and
 * leaves no tombstone. The header says where the log begins; it ends where the counters break off.
 */
final class CopyRecords {
  /** More than a log ever holds, with the writes in flight and those awaiting a trim. */
  static final int LOG_SLOTS = 4096;

  private static final int FORMAT = 1;
  private static final int PAGE_ENTRIES = 512;
  private static final Bytes HEADER = Bytes.of("h");
  private static final Bytes LOG_PREFIX = Bytes.of("l");
  private static final Bytes MISSING_PREFIX = Bytes.of("m");

  private final ObjectId object;

  /**
   * All of a copy's state that is neither a log entry nor a missing object.
   *
   * @param settled the entries up to this counter can no longer be undone
   * @param leaseHolder the last OSD that this copy may have granted a read lease to, or -1
   */
  record Header(
      Timeline timeline,
      Milestones milestones,
      Epoch lastActivated,
      BackfillPosition backfill,
      Version logTail,
      long settled,
      int leaseHolder) {}

  CopyRecords(CollectionId collection) {
    this.object = collection.internalObject("pg");
  }

  void put(Transaction transaction, Header header) {
    Encoder out = new Encoder(128).u8(FORMAT);
    header.timeline.encode(out);
    header.milestones.encode(out);
    Fields.put(out, header.lastActivated);
    header.backfill.encode(out);
    header.logTail.encode(out);
    out.varint(header.settled).signed(header.leaseHolder);
    transaction.omapSet(object, HEADER, Bytes.wrap(out.finish()));
  }

  Header readHeader(ObjectStore store) {
    Bytes stored = store.omapGet(object, List.of(HEADER)).getOrDefault(HEADER, Bytes.EMPTY);
    Decoder in = new Decoder("the header of PG " + object, stored.array()).version(FORMAT);
    return new Header(
        Timeline.decode(in),
        Milestones.decode(in),
        Fields.epoch(in),
        BackfillPosition.decode(in),
        Version.decode(in),
        in.varint(),
        (int) in.signed());
  }

  void putEntry(Transaction transaction, long counter, byte[] encoded) {
    transaction.omapSet(object, logKey(counter), Bytes.wrap(encoded));
  }

  void removeEntry(Transaction transaction, long counter) {
    transaction.omapRemove(object, logKey(counter));
  }

  PgLog readLog(ObjectStore store, Version tail) {
    PgLog log = new PgLog(tail);
    while (true) {
      long before = log.head().counter();
      Bytes from = logKey(before + 1);
      for (Bytes entry : page(store, from, LOG_PREFIX).values()) {
        Version version = LogEntry.versionOf(entry.array());
        if (version.counter() != log.head().counter() + 1) {
          return log;
        }
        log.append(version, entry.array());
      }
      if (log.head().counter() == before) {
        return log;
      }
    }
  }

  void putMissing(Transaction transaction, ObjectId head, Missing missing) {
    Encoder out = new Encoder(16).u8(FORMAT);
    missing.encode(out);
    transaction.omapSet(object, missingKey(head), Bytes.wrap(out.finish()));
  }

  void removeMissing(Transaction transaction, ObjectId head) {
    transaction.omapRemove(object, missingKey(head));
  }

  NavigableMap<ObjectId, Missing> readMissing(ObjectStore store) {
    NavigableMap<ObjectId, Missing> missing = new TreeMap<>();
    NavigableMap<Bytes, Bytes> page = page(store, MISSING_PREFIX, MISSING_PREFIX);
    while (!page.isEmpty()) {
      page.forEach(
          (key, value) -> {
            Decoder name = new Decoder("the name of a missing object", key.array());
            name.u8();
            Decoder item = new Decoder("a missing object", value.array()).version(FORMAT);
            missing.put(Fields.head(name), Missing.decode(item));
          });
      page = page(store, page.lastKey().successor(), MISSING_PREFIX);
    }
    return missing;
  }

  void clear(Transaction transaction) {
    transaction.remove(object);
  }

  private NavigableMap<Bytes, Bytes> page(ObjectStore store, Bytes from, Bytes prefix) {
    return store.omapRange(object, from, prefix.prefixEnd(), PAGE_ENTRIES, Long.MAX_VALUE);
  }

  private static Bytes logKey(long counter) {
    int slot = (int) (counter % LOG_SLOTS);
    return Bytes.wrap(new byte[] {LOG_PREFIX.array()[0], (byte) (slot >> 8), (byte) slot});
  }

  private static Bytes missingKey(ObjectId head) {
    Encoder out = new Encoder(64).raw(MISSING_PREFIX.array());
    Fields.put(out, head);
    return Bytes.wrap(out.finish());
  }
}
