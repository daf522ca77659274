package io.lazuli.tools.store;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.Transaction;
import io.lazuli.bluestore.cache.MemoryBudget;
import io.lazuli.bluestore.engine.BlueStore;
import io.lazuli.bluestore.fsck.FsckReport;
import io.lazuli.tools.client.Printer;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code lazuli fsck}. */
@Command(
    name = "fsck",
    mixinStandardHelpOptions = true,
    description = "Check the store of a stopped OSD. Writes nothing without --repair.",
    footer = "%nExits with 0 if the store has no fault, or none is left after --repair.")
public final class FsckCommand implements Callable<Integer> {
  @Spec private CommandSpec spec = CommandSpec.create();
  @Mixin private final StoreOptions store = new StoreOptions();

  @Option(names = "--deep", description = "Also read all data and verify every checksum.")
  private boolean deep;

  @Option(names = "--repair", description = "Mend leaked space, reference counts and usage.")
  private boolean repair;

  @Option(
      names = "--remove-undecodable",
      description =
          "With --repair, first delete the objects whose metadata cannot be decoded. Their data on"
              + " this OSD is lost.")
  private boolean removeUndecodable;

  @Override
  public Integer call() throws IOException {
    if (removeUndecodable && !repair) {
      throw new ParameterException(spec.commandLine(), "--remove-undecodable needs --repair");
    }
    MemoryBudget memory = store.memory();
    Printer out = new Printer(System.out);
    if (removeUndecodable) {
      remove(removable(BlueStore.check(store.open(), memory, false, false)), memory, out);
    }
    FsckReport report = BlueStore.check(store.open(), memory, deep, repair);
    print(report, out);
    return report.remaining() == 0 ? 0 : 1;
  }

  /** Without one of its own records, such as a PG's log, an OSD would misjudge what it holds. */
  private static List<ObjectId> removable(FsckReport report) {
    return report.undecodable().stream().filter(id -> id.kind() != ObjectId.Kind.INTERNAL).toList();
  }

  private void remove(List<ObjectId> objects, MemoryBudget memory, Printer out) throws IOException {
    if (objects.isEmpty()) {
      return;
    }
    try (BlueStore mounted = BlueStore.open(store.open(), memory)) {
      for (ObjectId object : objects) {
        mounted.commit(new Transaction().remove(object)).join();
        out.line("removed: " + Printer.oneLine(object.toString()));
        out.flush();
      }
    }
  }

  private void print(FsckReport report, Printer out) throws IOException {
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
    if (!removable(report).isEmpty()) {
      out.line(
          "ceph pg repair replaces an undecodable object from other OSDs;"
              + " --repair --remove-undecodable deletes it");
    }
    out.flush();
  }
}
