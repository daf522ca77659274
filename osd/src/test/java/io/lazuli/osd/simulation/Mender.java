package io.lazuli.osd.simulation;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.host.ScrubHost;
import io.lazuli.osd.host.Scrubber;
import io.lazuli.osd.log.Version;
import io.lazuli.protocol.report.PgStats;
import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Stands in for the scrubber: told which copy is bad, it has it repaired through the real hooks.
 */
record Mender(ScrubHost pg, List<Consumer<Boolean>> waiting) implements Scrubber {
  void mend(ObjectId head, Member bad, Supplier<Version> goodVersion, Consumer<Boolean> done) {
    ScrubHost.Lead lead = pg.lead();
    waiting.add(done);
    Consumer<Boolean> repaired =
        succeeded -> {
          lead.unblockWrites();
          waiting.remove(done);
          done.accept(succeeded);
        };
    lead.blockWrites(
        head::equals, () -> lead.repair(head, goodVersion.get(), Set.of(bad), repaired));
  }

  @Override
  public void onMessage(Member from, ByteBuf message) {
    throw new AssertionError("menders send nothing");
  }

  @Override
  public void tick() {}

  @Override
  public PgStats describe(PgStats stats) {
    return stats;
  }

  @Override
  public void close() {
    waiting.forEach(done -> done.accept(false));
  }
}
