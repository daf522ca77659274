package io.lazuli.osd.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.Transaction;
import io.lazuli.osd.host.PgShard;
import io.lazuli.osd.object.ObjectState;
import io.lazuli.osd.peer.RecoveryMessages;
import io.lazuli.osd.peer.ReplicationMessages;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.map.ClusterFlag;
import io.lazuli.protocol.op.SnapContext;
import io.lazuli.protocol.report.PgCounters;
import io.lazuli.protocol.report.PgState;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RecoveryTest {
  private static final int MANY = 3 * Script.LOG_ENTRIES;

  private final Script script = Script.replicated(3, 2, 1);
  private final int first = script.acting().get(0);
  private final int second = script.acting().get(1);
  private final int spare = 3 - first - second;
  private final byte[] data = script.randomBytes(1000);
  private final byte[] newer = script.randomBytes(1000);

  @Test
  void aShortAbsenceIsMadeUpFromTheLog() {
    writeMany();
    script.kill(second);
    script.write(7, 0, newer);
    script.sent.clear();
    script.start(second);

    assertThat(script.cluster.isClean()).isTrue();
    assertThat(script.sent(RecoveryMessages.Scan.class)).isEmpty();
    assertThat(script.bytesSent(RecoveryMessages.Push.class)).isEqualTo(newer.length);
  }

  @Test
  void backfillCopiesOnlyWhatDiffers() {
    writeMany();
    script.kill(second);
    IntStream.range(0, MANY).forEach(i -> script.write(7, 0, newer));
    script.delete(8);
    script.sent.clear();
    script.start(second);

    assertThat(script.cluster.isClean()).isTrue();
    assertThat(script.sent(RecoveryMessages.Scan.class)).isNotEmpty();
    assertThat(script.bytesSent(RecoveryMessages.Push.class)).isEqualTo(newer.length);
    assertThat(script.storedBytes(second)).isEqualTo((MANY - 1L) * data.length);
  }

  @Test
  void backfillResumesFromWhereItsTargetCrashed() {
    writeMany();
    script.cluster.monitor.propose(next -> next.markOut(second));
    script.await(() -> script.sent(RecoveryMessages.Pushed.class).size() >= MANY / 2);
    script.kill(spare);
    script.sent.clear();
    script.start(spare);

    assertThat(script.cluster.isClean()).isTrue();
    assertThat(script.sent(RecoveryMessages.Scanned.class))
        .allMatch(each -> ((RecoveryMessages.Scanned) each.body()).versions().isEmpty());
    assertThat(script.sent(RecoveryMessages.Push.class).size()).isBetween(1, MANY / 2);
  }

  @Test
  void backfillStopsBeforeItsTargetFillsAndTheStrayStaysUntilThePgIsClean() {
    writeMany();
    long capacity = MANY / 2L * data.length;
    script.store(spare).setCapacityBytes(capacity);
    script.change(next -> next.markOut(second));

    assertThat(script.stats().state()).contains(PgState.ACTIVE, PgState.BACKFILL_TOOFULL);
    assertThat(script.stats().counters().get(PgCounters.Counter.OBJECTS_MISPLACED)).isPositive();
    assertThat(script.storedBytes(spare)).isLessThan(capacity * 95 / 100);
    assertThat(script.storedBytes(second)).isEqualTo((long) MANY * data.length);
    IntStream.range(0, MANY).forEach(object -> script.write(object, 0, newer));

    script.store(spare).setCapacityBytes(capacity * 10);
    script.awaitClean();
    script.pass();
    assertThat(script.store(second).objectIds()).isEmpty();
  }

  @Test
  void theOnlyOtherCopyStaysUntilWhatThePrimaryRecoveredIsDurable() {
    Script single = Script.replicated(2, 1, 1);
    int old = single.acting().get(0);
    int heir = 1 - old;
    single.write(0, 0, data);
    single.change(next -> next.flag(ClusterFlag.NORECOVER, true).markOut(old));
    single.store(heir).onSubmit(() -> {});

    single.change(next -> next.flag(ClusterFlag.NORECOVER, false));

    assertThat(single.store(heir).pending()).isPositive();
    assertThat(single.storedBytes(old)).isEqualTo(data.length);
  }

  @Test
  void anObjectThatAClientWaitsForIsRecoveredEvenWhileTheRestIsNot() {
    script.kill(first);
    IntStream.range(0, 5).forEach(object -> script.write(object, 0, data));
    script.change(next -> next.flag(ClusterFlag.NORECOVER, true));
    script.start(first);

    assertThat(script.read(3)).isEqualTo(data);
    assertThat(script.stats().counters().get(PgCounters.Counter.OBJECTS_DEGRADED)).isEqualTo(4);
  }

  @Test
  void recoverySendsNeitherClonesThatAreThereNorWhatClonesShare() {
    byte[] large = script.randomBytes(3 * Script.PIECE_BYTES);
    script.write(0, 0, large);
    script.snapshots = new SnapContext(2, List.of(2L));
    script.write(0, 0, data);
    script.kill(second);
    script.snapshots = new SnapContext(4, List.of(4L, 2L));
    script.write(0, 5000, newer);
    script.sent.clear();
    script.start(second);

    assertThat(script.cluster.isClean()).isTrue();
    assertThat(script.bytesSent(RecoveryMessages.Push.class)).isEqualTo(data.length + newer.length);
  }

  @Test
  void aReadRepairsARottenCopy() {
    script.write(0, 0, data);
    script.store(first).rot(Script.headOf(0));
    assertThat(script.read(0)).isEqualTo(data);

    script.kill(second);
    assertThat(script.read(0)).isEqualTo(data);
  }

  @Test
  void aReadOrAWriteRepairsARecordThatThePrimaryCannotRead() {
    script.write(0, 0, data);
    garbleRecord(first, 0);
    assertThat(script.read(0)).isEqualTo(data);

    garbleRecord(first, 0);
    script.write(0, 0, newer);
    script.kill(second);
    assertThat(script.read(0)).isEqualTo(newer);
  }

  @Test
  void backfillGetsPastARecordThatThePrimaryCannotRead() {
    writeMany();
    garbleRecord(first, 7);

    script.change(next -> next.updatePool(Scenario.POOL, pool -> pool.size(3)));

    script.awaitClean();
    script.kill(first, second);
    assertThat(script.read(7)).isEqualTo(data);
  }

  @Test
  void aRecordThatNoCopyCanReadGivesAnError() {
    script.write(0, 0, data);
    List.of(first, second).forEach(osd -> garbleRecord(osd, 0));

    assertThat(script.finish(script.startRead(0, 0, 10)).result).isEqualTo(Errno.EIO.result());
    assertThat(script.stats().scrub().damagedObjects()).containsExactly("o0");
  }

  @Test
  void withNoGoodCopyAReadFailsAtOnceAndTheReportNamesTheObject() {
    script.write(0, 0, data);
    List.of(first, second).forEach(osd -> script.store(osd).rot(Script.headOf(0)));
    Operation read = script.finish(script.startRead(0, 0, 10));

    assertThat(read.result).isEqualTo(Errno.EIO.result());
    assertThat(script.stats().state()).contains(PgState.INCONSISTENT);
    assertThat(script.stats().scrub().damagedObjects()).containsExactly("o0");
    assertThat(script.delete(0).result).isZero();
    assertThat(script.stats().scrub().damagedObjects()).isEmpty();
  }

  @Test
  void aFullReplicaHoldsUpOneWriteAndNoDelete() {
    script.write(0, 0, data);
    script.store(second).setCapacityBytes(data.length);
    Operation write = script.startWrite(1, 0, newer);
    script.pass();
    assertThat(write.isComplete()).isFalse();
    assertThat(script.stats().state()).contains(PgState.RECOVERY_TOOFULL);

    assertThat(script.delete(0).result).isZero();
    script.store(second).setCapacityBytes(2L * data.length);
    assertThat(script.finish(write).result).isZero();
    assertThat(script.storedBytes(second)).isEqualTo(newer.length);
  }

  @Test
  void aWriteThatAFullReplicaRefusedAndThePrimaryLostLeavesNothingUnfound() {
    script.write(0, 0, data);
    script.store(second).setCapacityBytes(0);
    script.store(first).onSubmit(() -> {});
    script.pass();
    Operation write = script.startWrite(0, 0, newer);
    script.await(() -> !script.sent(ReplicationMessages.Halted.class).isEmpty());
    script.store(first).crash(0);
    script.store(second).setCapacityBytes(1 << 20);
    script.kill(first);

    assertThat(script.finish(write).result).isZero();
    assertThat(script.read(0)).isEqualTo(newer);
  }

  @Test
  void anUnfoundObjectWaitsUntilItIsReverted() {
    Operation read = loseTheOnlyCopyOfAWrite();
    assertThat(script.primary().markUnfoundLost(Script.PG, PgShard.Loss.REVERT)).hasValue(1);
    assertThat(script.finish(read).seen.data().array()).isEqualTo(data);

    script.start(first);
    script.awaitClean();
    assertThat(script.read(0)).isEqualTo(data);
  }

  @Test
  void anUnfoundObjectWaitsUntilItIsDeleted() {
    Operation read = loseTheOnlyCopyOfAWrite();
    assertThat(script.primary().markUnfoundLost(Script.PG, PgShard.Loss.DELETE)).hasValue(1);
    assertThat(script.finish(read).result).isEqualTo(Errno.ENOENT.result());
    script.pass();
    assertThat(script.stats().counters().get(PgCounters.Counter.OBJECTS)).isZero();
  }

  private Operation loseTheOnlyCopyOfAWrite() {
    script.write(0, 0, data);
    script.kill(second);
    script.write(0, 0, newer);
    script.change(next -> next.flag(ClusterFlag.NORECOVER, true));
    script.start(second);
    script.kill(first);
    script.change(next -> next.flag(ClusterFlag.NORECOVER, false));
    Operation read = script.startRead(0, 0, data.length);
    script.pass();
    script.cluster.clients.get(0).resetConnection(second);
    script.pass();
    assertThat(read.isComplete()).isFalse();
    assertThat(script.cluster.clients.get(0).requestsInOsds()).isEqualTo(1);
    assertThat(script.stats().state()).contains(PgState.RECOVERY_UNFOUND);
    assertThat(script.stats().blockedBy()).containsExactly(first);
    assertThat(script.primary().unfound(Script.PG).orElseThrow())
        .containsOnlyKeys(Script.headOf(0));
    return read;
  }

  private void garbleRecord(int osd, int object) {
    Transaction garble =
        new Transaction().setAttribute(Script.headOf(object), ObjectState.ATTRIBUTE, Bytes.EMPTY);
    script.store(osd).submit(garble, Runnable::run, () -> {});
  }

  private void writeMany() {
    IntStream.range(0, MANY).forEach(object -> script.write(object, 0, data));
    script.sent.clear();
  }
}
