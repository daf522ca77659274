package io.lazuli.osd.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.osd.peer.Body;
import io.lazuli.osd.peer.PeeringMessages;
import io.lazuli.osd.peer.RecoveryMessages;
import io.lazuli.osd.peer.ReplicationMessages;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.map.pool.ErasureProfile;
import io.lazuli.protocol.report.PgState;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ErasureCodingTest {
  private static final int UNIT = ErasureProfile.DEFAULT_STRIPE_UNIT_BYTES;

  @Test
  void aSmallObjectStoresNoPadding() {
    Script script = Script.erasureCoded(4, 2, 5);
    script.write(0, 0, script.randomBytes(1024));
    assertThat(script.acting().stream().map(script::storedBytes))
        .containsExactly(1024L, 0L, 0L, 0L, 1024L, 1024L);
  }

  @Test
  void aSmallReadTouchesOneShard() {
    Script script = filled(4, 2, 5, 2);
    script.finish(script.startRead(0, 6 * UNIT + 10, 100));
    assertThat(receivers(script, RecoveryMessages.Read.class)).containsExactly(2);
  }

  @Test
  void aSmallOverwriteReadsAndWritesOnlyItsShardAndTheParities() {
    Script script = filled(8, 2, 9, 2);
    script.write(0, 3 * UNIT, script.randomBytes(UNIT));

    assertThat(receivers(script, RecoveryMessages.Read.class)).containsExactly(3, 8, 9);
    assertThat(script.bytesSent(ReplicationMessages.Write.class)).isEqualTo(3 * UNIT);
  }

  @Test
  void anOverwriteOfMostOfAStripeReadsOnlyTheRest() {
    Script script = filled(8, 2, 9, 2);
    script.write(0, 0, script.randomBytes(7 * UNIT));
    assertThat(receivers(script, RecoveryMessages.Read.class)).containsExactly(7);
  }

  @Test
  void keptExtentsAreFreedOnAnIdlePg() {
    Script script = filled(4, 2, 5, 2);
    script.write(0, UNIT, script.randomBytes(UNIT));
    Invariants invariants = new Invariants(script.cluster);
    assertThat(invariants.nothingIsLeftOver()).isFalse();
    script.world.runFor(World.SECONDS);
    assertThat(invariants.nothingIsLeftOver()).isTrue();
  }

  @Test
  void overwritesOfOneObjectAreInFlightTogether() {
    Script script = filled(8, 2, 9, 2);
    script.cluster.osd(script.acting().get(1)).process().pause();
    IntStream.range(0, 4).forEach(i -> script.startWrite(0, 3 * UNIT, script.randomBytes(UNIT)));
    script.world.runFor(900 * World.MILLIS);
    assertThat(script.sent(ReplicationMessages.Write.class)).hasSize(4 * 9);
  }

  @Test
  void aShardThatMissedOnlyWritesToOthersIsSentNoData() {
    Script script = filled(4, 2, 5, 2);
    int absent = script.acting().get(2);
    script.kill(absent);
    script.write(0, UNIT, script.randomBytes(UNIT));
    script.start(absent);

    assertThat(script.cluster.isClean()).isTrue();
    assertThat(script.sent(RecoveryMessages.Push.class)).hasSize(1);
    assertThat(script.bytesSent(RecoveryMessages.Push.class)).isZero();
  }

  @Test
  void readsSurviveAnyTwoShardsMissingOrRotten() {
    for (int down = 0; down < 6; down++) {
      for (int rotten = 0; rotten < 6; rotten++) {
        Script script = Script.erasureCoded(4, 2, 5);
        byte[] data = script.randomBytes(9 * UNIT + 1);
        script.write(0, 0, data);
        List<Integer> acting = script.acting();
        script.store(acting.get(rotten)).rot(Script.headOf(0).withShard(rotten));
        script.kill(acting.get(down));
        assertThat(script.read(0)).isEqualTo(data);
      }
    }
  }

  @Test
  void theWidestProfileReadsWithFourShardsGone() {
    Script script = Script.erasureCoded(16, 4, 16);
    byte[] data = script.randomBytes(33 * UNIT - 1);
    script.write(0, 0, data);
    List<Integer> acting = script.acting();
    script.kill(acting.get(0), acting.get(5), acting.get(15), acting.get(17));
    assertThat(script.read(0)).isEqualTo(data);
  }

  @Test
  void withMoreThanMShardsDownThePgSaysSoAndWaits() {
    Script script = filled(2, 1, 2, 2);
    List<Integer> acting = script.acting();
    script.kill(acting.get(1), acting.get(2));
    Operation read = script.startRead(0, 0, 10);
    script.pass();

    assertThat(read.isComplete()).isFalse();
    assertThat(script.stats().state()).contains(PgState.DOWN);
    assertThat(script.stats().blockedBy()).containsExactlyInAnyOrder(acting.get(1), acting.get(2));
  }

  @Test
  void withMoreThanMShardsRottenAReadFails() {
    Script script = filled(2, 1, 2, 2);
    IntStream.of(1, 2)
        .forEach(
            shard ->
                script.store(script.acting().get(shard)).rot(Script.headOf(0).withShard(shard)));
    assertThat(script.finish(script.startRead(0, 0, 4 * UNIT)).result)
        .isEqualTo(Errno.EIO.result());
    assertThat(script.stats().scrub().damagedObjects()).containsExactly("o0");
  }

  @Test
  void aWriteThatTooManyFullShardsRefuseIsUndoneOnTheOthers() {
    Script script = filled(4, 2, 5, 2);
    byte[] before = script.read(0);
    script.acting().subList(2, 6).forEach(osd -> script.store(osd).setCapacityBytes(0));
    Operation write = script.finish(script.startWrite(0, 0, script.randomBytes(8 * UNIT)));

    assertThat(write.result).isEqualTo(Errno.ENOSPC.result());
    assertThat(script.read(0)).isEqualTo(before);
  }

  @Test
  void shardsThatHaveFilledUpSinceStillUndoAWrite() {
    Script script = filled(2, 1, 2, 1);
    List<Integer> acting = script.acting();
    script.finish(script.startSetOmap(0, "key", "old"));
    script.cluster.osd(acting.get(2)).process().pause();
    Operation write = script.startSetOmap(0, "key", "new");
    script.world.runFor(900 * World.MILLIS);
    acting.subList(0, 2).forEach(osd -> script.store(osd).setCapacityBytes(0));
    script.kill(acting.get(1), acting.get(2));
    script.start(acting.get(2));
    script.start(acting.get(1));

    assertThat(script.finish(write).result).isEqualTo(Errno.ENOSPC.result());
    assertThat(script.finish(script.startRead(0, 0, 1)).seen.omap()).containsEntry("key", "old");
  }

  @Test
  void aStrayShardTakesBackAnInterruptedWriteThatHidesTheVersionNeeded() {
    Script script = filled(2, 1, 2, 1);
    List<Integer> acting = script.acting();
    script.kill(acting.get(1));
    script.write(0, 0, script.randomBytes(2 * UNIT));
    script.cluster.osd(acting.get(2)).process().pause();
    byte[] interrupted = script.randomBytes(2 * UNIT);
    Operation write = script.startWrite(0, 0, interrupted);
    script.world.runFor(900 * World.MILLIS);
    assertThat(write.isComplete()).isFalse();
    script.kill(acting.get(2), acting.get(0));
    script.change(next -> next.markOut(acting.get(0)));
    script.start(acting.get(0), acting.get(1), acting.get(2));

    assertThat(script.sent(PeeringMessages.Rewind.class)).isNotEmpty();
    assertThat(script.finish(write).result).isZero();
    assertThat(script.cluster.isClean()).isTrue();
    assertThat(script.read(0)).isEqualTo(interrupted);
  }

  @Test
  void recoveryOfALargeObjectMovesSmallPieces() {
    Script script = Script.erasureCoded(4, 2, 5);
    int absent = script.acting().get(1);
    script.kill(absent);
    script.write(0, 0, script.randomBytes(16 * Script.PIECE_BYTES));
    script.sent.clear();
    script.start(absent);

    assertThat(script.cluster.isClean()).isTrue();
    assertThat(script.bytesSent(RecoveryMessages.Push.class)).isEqualTo(4 * Script.PIECE_BYTES);
    assertThat(script.sent).allMatch(each -> each.bytes() <= Script.PIECE_BYTES / 4);
  }

  private static Script filled(int k, int m, int minSize, int stripes) {
    Script script = Script.erasureCoded(k, m, minSize);
    script.write(0, 0, script.randomBytes(stripes * k * UNIT));
    script.pass();
    script.sent.clear();
    return script;
  }

  private static List<Integer> receivers(Script script, Class<? extends Body> kind) {
    return script.sent(kind).stream()
        .map(each -> script.acting().indexOf(each.to()))
        .sorted()
        .toList();
  }
}
