package io.lazuli.tools.device;

import io.lazuli.bluefs.label.ForeignData;
import io.lazuli.bluefs.label.Labels;
import io.lazuli.device.BlockDevice;
import io.lazuli.tools.cli.ErrorLine;
import io.lazuli.zoned.ZonedDevice;
import io.lazuli.zoned.open.Devices;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ScopeType;

/** {@code lazuli device}. */
@Command(name = "device", description = "List this host's devices, or erase one.")
public final class DeviceCommand {
  private static final String ROW = "%-16s %12s  %-6s %s%n";

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Command(name = "ls", description = "Show which devices are free, and whose the others are.")
  void list(
      @Parameters(paramLabel = "PATH", description = "Only these devices or files.")
          @Nullable List<Path> named)
      throws IOException {
    List<Path> paths =
        named != null ? named : KernelDisk.all().stream().map(KernelDisk::path).toList();
    System.out.printf(ROW, "DEVICE", "SIZE", "KIND", "STATE");
    for (Path path : paths) {
      Optional<KernelDisk> disk = KernelDisk.at(path);
      Optional<String> claim = disk.isPresent() ? disk.get().claim() : Optional.empty();
      try (BlockDevice device = Devices.openReadOnly(path)) {
        String state =
            claim.isPresent()
                ? claim.get()
                : ForeignData.describe(device).map(held -> "holds " + held).orElse("free");
        System.out.printf(ROW, path, gib(device.info().sizeBytes()), kind(device), state);
      } catch (IOException e) {
        String size = disk.map(known -> gib(known.sizeBytes())).orElse("");
        System.out.printf(ROW, path, size, "", claim.orElse(ErrorLine.describe(e)));
      }
    }
  }

  @Command(name = "wipe", description = "Erase every copy of a device's label, so that it is free.")
  void wipe(
      @Parameters(paramLabel = "PATH") Path path,
      @Option(names = "--yes-i-really-mean-it", description = "Lose what the device holds.")
          boolean sure)
      throws IOException {
    try (BlockDevice device = OsdDevices.openToErase(path)) {
      Optional<String> held = sure ? Optional.empty() : ForeignData.describe(device);
      if (held.isPresent()) {
        throw new IOException(
            path + " holds " + held.get() + "; to erase it, add --yes-i-really-mean-it");
      }
      Labels.wipe(device);
    }
    System.out.println(path + " is free.");
  }

  private static String gib(long bytes) {
    return String.format(Locale.ROOT, "%.1f GiB", bytes / (double) (1L << 30));
  }

  private static String kind(BlockDevice device) {
    return device instanceof ZonedDevice ? "zoned" : device.info().rotational() ? "hdd" : "ssd";
  }
}
