package io.lazuli.bluefs.label;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import io.lazuli.device.BlockDevice;
import io.lazuli.device.Blocks;
import io.lazuli.device.Extent;
import io.lazuli.zoned.Zone;
import io.lazuli.zoned.ZonedDevice;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Finds out whether a device holds anything, before it is formatted. */
public final class ForeignData {
  /** Evenly spaced blocks that are looked at, besides the ends of the device and the anchors. */
  private static final int SAMPLES = 64;

  private record Signature(int offset, String magic, String name) {}

  private static final List<Signature> SIGNATURES =
      List.of(
          new Signature(0, "bluestore block device", "a Ceph OSD"),
          new Signature(0, "XFSB", "an XFS file system"),
          new Signature(0, "LUKS", "a LUKS volume"),
          new Signature(512, "LABELONE", "an LVM physical volume"),
          new Signature(512, "EFI PART", "a partition table"),
          new Signature(4096, "EFI PART", "a partition table"),
          new Signature(1080, "S\u00ef", "an ext file system"),
          new Signature(4086, "SWAPSPACE2", "swap space"),
          new Signature(65600, "_BHRfS_M", "a Btrfs file system"),
          new Signature(510, "U\u00aa", "a partition table or boot sector"));

  private ForeignData() {}

  /** Says what the device holds, in words that follow "holds"; empty if it looks blank. */
  public static Optional<String> describe(BlockDevice device) throws IOException {
    Optional<DeviceLabel> label = Labels.read(device);
    if (label.isPresent()) {
      return Optional.of(label.get().describe());
    }
    for (Extent place : places(device)) {
      if (!isBlank(device, place)) {
        return Optional.of(
            place.offset() == 0
                ? identify(device, place)
                : "unknown data near byte " + place.offset());
      }
    }
    if (device instanceof ZonedDevice zoned) {
      return zoned.reportAll().stream()
          .filter(zone -> zone.state().isUsable() && zone.writtenBytes() > 0)
          .findFirst()
          .map(zone -> "unknown data in zone " + zone.index());
    }
    return Optional.empty();
  }

  /** The places looked at in the part of the device that has no write pointers. */
  static List<Extent> places(BlockDevice device) throws IOException {
    long size = device.info().sizeBytes();
    if (device instanceof ZonedDevice zoned) {
      size = Anchors.zones(zoned).stream().mapToLong(Zone::start).min().orElse(size);
    }
    if (size == 0) {
      return List.of();
    }
    long end = Math.min(size, Anchors.HEAD_BYTES);
    List<Extent> places = new ArrayList<>(List.of(new Extent(0, end), new Extent(size - end, end)));
    places.addAll(Anchors.reserved(size));
    for (int sample = 1; sample < SAMPLES; sample++) {
      places.add(new Extent(Blocks.roundDown(size / SAMPLES * sample), BLOCK_BYTES));
    }
    return places.stream().distinct().toList();
  }

  static boolean isBlank(BlockDevice device, Extent place) throws IOException {
    return Arrays.equals(read(device, place), new byte[(int) place.length()]);
  }

  private static String identify(BlockDevice device, Extent head) throws IOException {
    String text = new String(read(device, head), StandardCharsets.ISO_8859_1);
    return SIGNATURES.stream()
        .filter(signature -> text.startsWith(signature.magic, signature.offset))
        .map(Signature::name)
        .findFirst()
        .orElse("unknown data");
  }

  private static byte[] read(BlockDevice device, Extent place) throws IOException {
    byte[] bytes = new byte[(int) place.length()];
    device.read(place.offset(), Unpooled.wrappedBuffer(bytes).clear(), bytes.length);
    return bytes;
  }
}
