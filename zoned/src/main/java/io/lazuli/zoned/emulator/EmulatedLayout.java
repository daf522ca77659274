package io.lazuli.zoned.emulator;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import io.lazuli.device.BlockDevice;
import io.lazuli.device.Blocks;
import io.lazuli.device.DamageException;
import io.lazuli.device.SealedBlock;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.util.Optional;

/** The fixed shape of an emulated device. Its medium holds a header, the zone table, then zones. */
public record EmulatedLayout(
    int zoneCount,
    long zoneBytes,
    long capacityBytes,
    int conventionalZones,
    int maxActiveZones,
    boolean rotational) {
  private static final SealedBlock HEADER = SealedBlock.of("zone emulator's header", "LZLZONES", 1);
  private static final int MAX_ZONES = 1 << 22;
  private static final long MAX_ZONE_BYTES = 1L << 36;
  private static final long DATA_ALIGNMENT = 1 << 20;

  public EmulatedLayout {
    boolean countsFit =
        zoneCount <= MAX_ZONES
            && conventionalZones >= 0
            && conventionalZones < zoneCount
            && maxActiveZones > 0;
    boolean sizesFit =
        capacityBytes > 0
            && capacityBytes <= zoneBytes
            && zoneBytes <= MAX_ZONE_BYTES
            && Blocks.isAligned(zoneBytes | capacityBytes);
    if (!countsFit || !sizesFit) {
      throw new IllegalArgumentException(
          "cannot emulate " + zoneCount + " zones of " + zoneBytes + " bytes");
    }
  }

  /** How large the medium must be. */
  public long mediumBytes() {
    return dataOffset() + zoneCount * zoneBytes;
  }

  /** Where on the medium the first zone starts. */
  public long dataOffset() {
    long used = (long) BLOCK_BYTES + ZoneTable.storedBytes(zoneCount);
    return (used + DATA_ALIGNMENT - 1) / DATA_ALIGNMENT * DATA_ALIGNMENT;
  }

  void write(BlockDevice medium) throws IOException {
    medium.write(
        0,
        HEADER.seal(
            body ->
                body.writeInt(zoneCount)
                    .writeLong(zoneBytes)
                    .writeLong(capacityBytes)
                    .writeInt(conventionalZones)
                    .writeInt(maxActiveZones)
                    .writeBoolean(rotational)));
  }

  /** Returns the layout, if the medium holds an emulated device. */
  public static Optional<EmulatedLayout> read(BlockDevice medium) throws IOException {
    ByteBuf body = medium.info().sizeBytes() == 0 ? null : HEADER.read(medium, 0);
    if (body == null) {
      return Optional.empty();
    }
    try {
      return Optional.of(
          new EmulatedLayout(
              body.readInt(),
              body.readLong(),
              body.readLong(),
              body.readInt(),
              body.readInt(),
              body.readBoolean()));
    } catch (IllegalArgumentException e) {
      throw new DamageException(medium.info().name() + ": " + e.getMessage(), e);
    }
  }
}
