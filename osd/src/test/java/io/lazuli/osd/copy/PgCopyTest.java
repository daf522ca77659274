package io.lazuli.osd.copy;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.Transaction;
import io.lazuli.bluestore.memory.MemoryStore;
import io.lazuli.osd.host.PgSettings;
import io.lazuli.osd.log.LogEntry;
import io.lazuli.osd.log.LogLimit;
import io.lazuli.osd.log.LogSegment;
import io.lazuli.osd.log.Version;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.op.RequestId;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class PgCopyTest {
  private static final CollectionId ID = CollectionId.of(1, 0);
  private static final ObjectId OBJECT = ObjectId.of(1, 0, "object");

  private final MemoryStore store = MemoryStore.autoCommitting();
  private final OsdMap map =
      OsdMap.empty(new UUID(0, 1)).edit().putPool(Pool.replicated(1, "data", 1, 1).build()).build();
  private final PgCopy copy =
      PgCopy.create(
          store, Runnable::run, ID, Timeline.startingAt(map, map.pool(1).orElseThrow(), 0));

  @Test
  void theLongestLogSurvivesRestartsWhileItGoesRoundItsRing() {
    for (int written = 1; written <= 3 * CopyRecords.LOG_SLOTS; written++) {
      append(1);
      copy.settle(
          Math.max(0, written - PgCopy.MAX_UNSETTLED_ENTRIES),
          PgSettings.DEFAULT.logLimit(1),
          null);
      if (written % 509 == 0 || written % CopyRecords.LOG_SLOTS <= 1) {
        PgCopy loaded = PgCopy.load(store, Runnable::run, ID);
        assertThat(loaded.info()).isEqualTo(copy.info());
        assertThat(loaded.totals().objects()).isEqualTo(written);
      }
    }
    assertThat(store.omapRange(ID.internalObject("pg"), Bytes.EMPTY, null, 10_000, Long.MAX_VALUE))
        .hasSize(CopyRecords.LOG_SLOTS + 1);
  }

  @Test
  void aRequestIsFoundForAsLongAsItsEntryIsKept() {
    assertThat(copy.log().find(request(1))).isNull();
    for (int written = 1; written <= 1000; written++) {
      append(1);
      copy.settle(written, new LogLimit(100, Long.MAX_VALUE), null);
    }
    assertThat(copy.log().size()).isBetween(100, 125);
    long tail = copy.log().tail().counter();
    assertThat(copy.log().find(request(tail))).isNull();
    assertThat(copy.log().find(request(tail + 1)).answer().reply())
        .isEqualTo(Bytes.of("reply " + (tail + 1)));
  }

  @Test
  void largeEntriesAreTrimmedByTheirBytesButNeverBeforeTheyAreSettled() {
    LogLimit limit = new LogLimit(1000, 2000);
    for (int written = 1; written <= 200; written++) {
      append(1);
      copy.settle(0, limit, null);
    }
    assertThat(copy.log().size()).isEqualTo(200);
    copy.settle(200, limit, null);
    assertThat(copy.log().bytes()).isBetween(1500L, 2000L);
    assertThat(PgCopy.load(store, Runnable::run, ID).info()).isEqualTo(copy.info());
  }

  @Test
  void undoneEntriesStayUndoneAfterARestart() {
    append(1);
    LogSegment shorter = copy.log().segmentFor(Version.ZERO);
    append(2);
    append(2);
    assertThat(copy.merge(shorter, null)).isTrue();

    PgCopy loaded = PgCopy.load(store, Runnable::run, ID);
    Version first = new Version(new Epoch(1), 1);
    assertThat(loaded.log().head()).isEqualTo(first);
    assertThat(loaded.log().find(request(2))).isNull();
    assertThat(loaded.missing()).isEqualTo(Map.of(OBJECT, new Missing(first, Missing.Lack.DATA)));
  }

  @Test
  void aLogWithNothingInCommonIsNotMerged() {
    append(1);
    Version far = new Version(new Epoch(9), 50);
    assertThat(copy.merge(new LogSegment(far, far, List.of()), null)).isFalse();
    assertThat(copy.log().size()).isEqualTo(1);
  }

  private static RequestId request(long tid) {
    return new RequestId(EntityId.client(7), 0, tid);
  }

  private void append(int epoch) {
    long counter = copy.nextCounter();
    Version version = new Version(new Epoch(epoch), counter);
    LogEntry entry =
        new LogEntry(
            version,
            new LogEntry.Answer(request(counter), 0, counter, Bytes.of("reply " + counter)),
            LogEntry.Change.whole(OBJECT, copy.log().head(), version),
            copy.totals().plus(1, 0, 0));
    copy.append(entry, entry.encode(), new Transaction(), () -> {});
  }
}
