package io.lazuli.osd.maps;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.map.Epoch;
import java.util.List;

/**
 * Which maps an OSD has stored. It is written in the same transaction as they are; who the OSD is
 * stands in its device's label.
 *
 * @param oldest the start of the unbroken run of maps that ends at {@code newest}; zero if none
 * @param wholeMaps the epochs that are stored whole, ascending; the others are increments
 */
record Superblock(Epoch oldest, Epoch newest, List<Epoch> wholeMaps) {
  static final Superblock FRESH = new Superblock(Epoch.ZERO, Epoch.ZERO, List.of());

  private static final int VERSION = 1;

  Superblock {
    wholeMaps = List.copyOf(wholeMaps);
  }

  byte[] encode() {
    return Encoder.toBytes(
        out -> {
          int mark = out.begin(VERSION, 1);
          out.u32(oldest.value()).u32(newest.value());
          out.list(wholeMaps, (list, epoch) -> epoch.encode(list)).end(mark);
        });
  }

  static Superblock decode(byte[] bytes) {
    return Decoder.of(bytes, "OSD superblock")
        .versioned(
            "superblock",
            VERSION,
            (in, version) ->
                new Superblock(Epoch.decode(in), Epoch.decode(in), in.list(Epoch::decode)));
  }
}
