package io.lazuli.osd.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.osd.peer.ReplicationMessages;
import io.lazuli.protocol.report.PgState;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PeeringTest {
  private final Script script = Script.replicated(2, 2, 1);
  private final int first = script.acting().get(0);
  private final int second = script.acting().get(1);
  private final byte[] old = script.randomBytes(100);
  private final byte[] newer = script.randomBytes(100);

  @Test
  void aCopyThatMayHaveMissedWritesWaitsAndNamesWhomItNeeds() {
    leaveOnlyTheStaleCopyUp();
    Operation read = script.startRead(0, 0, 100);
    script.pass();

    assertThat(read.isComplete()).isFalse();
    assertThat(script.stats().state()).contains(PgState.DOWN);
    assertThat(script.stats().blockedBy()).containsExactly(first);
    assertThat(script.primary().query(Script.PG).orElseThrow().toString())
        .contains("down_osds_we_would_probe=[" + first + "]", "ceph osd lost");

    script.start(first);
    assertThat(script.finish(read).seen.data().array()).isEqualTo(newer);
  }

  @Test
  void declaringAnOsdLostLetsThePgGoOnAndItsReturnChangesNothing() {
    leaveOnlyTheStaleCopyUp();
    script.change(next -> next.markLost(first));
    assertThat(script.read(0)).isEqualTo(old);

    script.write(1, 0, newer);
    script.start(first);
    script.awaitClean();
    script.kill(second);
    assertThat(script.read(0)).isEqualTo(old);
    assertThat(script.read(1)).isEqualTo(newer);
  }

  @Test
  void anEmptyDiskDoesNotVouchForWhatItsPredecessorSaw() {
    script.write(0, 0, old);
    script.kill(first, second);
    script.cluster.osd(first).wipe();
    script.start(first);
    assertThat(script.stats().state()).contains(PgState.DOWN);
    assertThat(script.stats().blockedBy()).containsExactly(second);

    script.start(second);
    assertThat(script.read(0)).isEqualTo(old);
  }

  @Test
  void belowMinSizeNothingIsServed() {
    script.change(next -> next.updatePool(Scenario.POOL, pool -> pool.minSize(2)));
    script.kill(second);
    Operation write = script.startWrite(0, 0, old);
    script.pass();
    assertThat(write.isComplete()).isFalse();
    assertThat(script.stats().state()).contains(PgState.PEERED, PgState.UNDERSIZED);

    script.start(second);
    assertThat(script.finish(write).result).isZero();
  }

  @Test
  void aPgThatWaitsDoesNotPileUpTheAttemptsOfAClientThatKeepsReconnecting() {
    leaveOnlyTheStaleCopyUp();
    Client client = script.cluster.clients.get(0);
    script.startWrite(0, 0, old);
    for (int attempt = 0; attempt < 5; attempt++) {
      script.pass();
      assertThat(client.requestsInOsds()).isEqualTo(1);
      client.resetConnection(second);
    }
  }

  @Test
  void aResendAfterAFailoverGetsTheFirstAnswer() {
    Operation write = script.startWrite(0, 0, old);
    script.await(() -> !script.sent(ReplicationMessages.Committed.class).isEmpty());
    assertThat(write.isComplete()).isFalse();
    script.kill(first);

    assertThat(script.finish(write).version).isEqualTo(1);
    assertThat(script.stats().log().version()).isEqualTo(1);
  }

  @Test
  void writesToOneObjectAreInFlightTogether() {
    script.cluster.osd(second).process().pause();
    List<Operation> writes =
        IntStream.range(0, 8).mapToObj(i -> script.startWrite(0, i, old)).toList();
    script.world.runFor(900 * World.MILLIS);
    assertThat(script.sent(ReplicationMessages.Write.class)).hasSize(8);
    assertThat(writes).noneMatch(Operation::isComplete);

    script.cluster.osd(second).process().resume();
    assertThat(writes.stream().map(op -> script.finish(op).version)).isSorted();
  }

  @Test
  void anIdlePgSendsNothing() {
    script.write(0, 0, old);
    script.read(0);
    script.pass();
    script.sent.clear();
    script.pass();
    assertThat(script.sent).isEmpty();
  }

  @Test
  void deletingThePoolEmptiesAllDisksEvenOfOsdsThatWereDown() {
    IntStream.range(0, 10).forEach(object -> script.write(object, 0, old));
    script.kill(second);
    script.change(next -> next.removePool(Scenario.POOL));
    script.start(second);
    for (int osd : List.of(first, second)) {
      assertThat(script.store(osd).objectIds()).isEmpty();
      assertThat(script.store(osd).collections()).isEmpty();
    }
  }

  private void leaveOnlyTheStaleCopyUp() {
    script.write(0, 0, old);
    script.kill(second);
    script.write(0, 0, newer);
    script.kill(first);
    script.start(second);
  }
}
