package io.lazuli.tools.store;

import io.lazuli.bluestore.cache.MemoryBudget;
import io.lazuli.bluestore.engine.BlueStore;
import io.lazuli.bluestore.fsck.FsckReport;
import io.lazuli.tools.client.Printer;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code lazuli fsck}. */
@Command(
    name = "fsck",
    mixinStandardHelpOptions = true,
    description = "Check the store of a stopped OSD. Writes nothing without --repair.",
    footer = "%nExits with 0 if the store has no fault, or none is left after --repair.")
public final class FsckCommand implements Callable<Integer> {
  @Mixin private final StoreOptions store = new StoreOptions();

  @Option(names = "--deep", description = "Also read all data and verify every checksum.")
  private boolean deep;

  @Option(names = "--repair", description = "Mend leaked space, reference counts and usage.")
  private boolean repair;

  @Override
  public Integer call() throws IOException {
    MemoryBudget memory = store.memory();
    FsckReport report = BlueStore.check(store.open(), memory, deep, repair);
    Printer out = new Printer(System.out);
    for (FsckReport.Finding finding : report.findings()) {
      String mendable = report.mended() > 0 ? "mended" : "mendable with --repair";
      out.line(
          (finding.mendable() ? mendable : "cannot be mended")
              + ": "
              + Printer.oneLine(finding.description()));
    }
    out.line(
        report.objects()
            + " objects, with "
            + report.recordBytes() / Math.max(1, report.objects())
            + " bytes of metadata each"
            + (deep ? "; " + report.verifiedBytes() + " bytes of data verified" : ""));
    out.line(
        store.device()
            + (report.isClean()
                ? " is clean"
                : ": faults mended " + report.mended() + ", remaining " + report.remaining()));
    out.flush();
    return report.remaining() == 0 ? 0 : 1;
  }
}
