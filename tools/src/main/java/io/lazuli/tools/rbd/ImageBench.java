package io.lazuli.tools.rbd;

import io.lazuli.block.image.Image;
import io.lazuli.tools.client.Quantities;
import io.lazuli.tools.load.ClosedLoop;
import io.lazuli.tools.load.LoadReport;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/** {@code bench}. */
final class ImageBench {
  private static final int MAX_IO_BYTES = 32 << 20;
  private static final int MAX_DEPTH = 4096;

  private ImageBench() {}

  static void run(RbdCommand command, List<String> arguments) {
    boolean writes = oneOf("--io-type", command.ioType, "write", "read");
    boolean random = oneOf("--io-pattern", command.ioPattern, "rand", "seq");
    long ioBytes = Quantities.parseBytes("--io-size", command.ioSize);
    long total = Quantities.parseBytes("--io-total", command.ioTotal);
    if (command.ioDepth < 1 || command.ioDepth > MAX_DEPTH) {
      throw new IllegalArgumentException("--io-threads must be from 1 to " + MAX_DEPTH);
    }
    ImageSpec spec =
        writes ? command.image(arguments.get(0)) : command.imageOrSnapshot(arguments.get(0));
    try (Image image =
        writes
            ? spec.images(command.rados()).open(spec.image())
            : spec.openReadOnly(command.rados())) {
      if (ioBytes < 1 || ioBytes > Math.min(MAX_IO_BYTES, Math.min(total, image.size()))) {
        throw new IllegalArgumentException(
            "--io-size must be from 1 to 32M, and fit the image and --io-total");
      }
      byte[] noise = new byte[(int) ioBytes];
      ThreadLocalRandom.current().nextBytes(noise);
      ByteBuf block = Unpooled.directBuffer(noise.length).writeBytes(noise);
      long blocks = image.size() / ioBytes;
      ClosedLoop loop =
          new ClosedLoop(
              command.ioDepth,
              total / ioBytes,
              index -> {
                long offset =
                    ioBytes
                        * (random ? ThreadLocalRandom.current().nextLong(blocks) : index % blocks);
                return writes
                    ? image.write(offset, block.retainedSlice())
                    : image.read(offset, noise.length).thenAccept(ByteBuf::release);
              });
      LoadReport report = new LoadReport(command.out(), command.format(), noise.length, false);
      report.summarize(
          loop.run(Duration.ofDays(365), report::second),
          command.ioType,
          image.header().layout().objectBytes(),
          command.ioDepth);
    }
  }

  /** Whether the value is the first of the two that it may be. */
  private static boolean oneOf(String flag, String value, String first, String second) {
    if (!value.equals(first) && !value.equals(second)) {
      throw new IllegalArgumentException(flag + " must be " + first + " or " + second);
    }
    return value.equals(first);
  }
}
