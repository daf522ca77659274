package io.lazuli.tools.rbd;

import static io.lazuli.rados.Rados.await;

import io.lazuli.block.image.Image;
import io.lazuli.block.image.ImageOptions;
import io.lazuli.block.image.Images;
import io.lazuli.block.image.ProgressListener;
import io.lazuli.block.io.Allocation;
import io.lazuli.block.io.Buffers;
import io.lazuli.rados.error.RadosException;
import io.lazuli.tools.client.Progress;
import io.lazuli.tools.client.Streams;
import io.lazuli.tools.client.Window;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * {@code import}, {@code export} and {@code cp}. They keep holes, and remove their target if they
 * fail, though not if they are killed.
 */
final class Copies {
  private static final int BLOCK_BYTES = 4 << 20;
  private static final int BLOCKS_IN_FLIGHT = 8;

  /** Some of an image's data, which whoever gets it releases. */
  private record Block(long offset, ByteBuf data) {}

  private interface Filler {
    void fill(Image image, Window<Void> writes) throws IOException;
  }

  private Copies() {}

  /** The image grows as the input comes, since a pipe tells no size. */
  static void importFile(RbdCommand command, List<String> arguments) throws IOException {
    ImageSpec target = command.destination(arguments.get(1));
    ImageOptions options = command.options(ImageOptions.DEFAULT);
    try (FileChannel file = Streams.openInput(arguments.get(0));
        Progress progress = command.progress("import")) {
      long expected =
          arguments.get(0).equals("-") || !Files.isRegularFile(Path.of(arguments.get(0)))
              ? 0
              : file.size();
      createAndFill(
          command,
          target,
          expected,
          options,
          (image, writes) -> {
            long done = 0;
            for (ByteBuf data = Streams.readBlock(file, BLOCK_BYTES);
                data.isReadable();
                data = Streams.readBlock(file, BLOCK_BYTES)) {
              Block block = new Block(done, data);
              done += data.readableBytes();
              if (done > image.size()) {
                image.resize(2 * done, ProgressListener.NONE);
              }
              writes.add(write(image, block));
              progress.update(done, expected);
            }
            writes.drain();
            if (done != image.size()) {
              image.resize(done, ProgressListener.NONE);
            }
          });
    }
  }

  static void copy(RbdCommand command, List<String> arguments) throws IOException {
    ImageSpec spec = command.imageOrSnapshot(arguments.get(0));
    ImageSpec target = command.destination(arguments.get(1));
    try (Image source = spec.openReadOnly(command.rados());
        Progress progress = command.progress("cp")) {
      createAndFill(
          command,
          target,
          source.size(),
          command.options(ImageVerbs.like(source.header())),
          (image, writes) -> {
            command.find(spec).metadata().forEach(image::setMetadata);
            forEachBlock(source, source.size(), progress, block -> writes.add(write(image, block)));
          });
    }
  }

  static void export(RbdCommand command, List<String> arguments) throws IOException {
    try (Image image = command.imageOrSnapshot(arguments.get(0)).openReadOnly(command.rados());
        Progress progress = command.progress("export")) {
      if (arguments.get(1).equals("-")) {
        exportAsStream(image, progress);
      } else {
        exportAsSparseFile(image, Path.of(arguments.get(1)), progress);
      }
    }
  }

  private static void exportAsStream(Image image, Progress progress) throws IOException {
    long size = image.size();
    try (FileChannel out = Streams.openOutput("-")) {
      Window<ByteBuf> reads =
          new Window<>(BLOCKS_IN_FLIGHT, data -> Streams.writeAndRelease(data, out));
      for (long offset = 0; offset < size; offset += BLOCK_BYTES) {
        reads.add(image.read(offset, (int) Math.min(BLOCK_BYTES, size - offset)));
        progress.update(offset, size);
      }
      reads.drain();
    }
  }

  private static void exportAsSparseFile(Image image, Path path, Progress progress)
      throws IOException {
    long size = image.size();
    FileChannel file =
        FileChannel.open(path, StandardOpenOption.WRITE, StandardOpenOption.CREATE_NEW);
    try (file) {
      forEachBlock(
          image,
          size,
          progress,
          block -> Streams.writeAndRelease(trimmed(block.data()), file.position(block.offset())));
      // Last, so that a file whose export was killed is too short.
      if (file.size() < size) {
        file.write(ByteBuffer.allocate(1), size - 1);
      }
      file.force(false);
    } catch (IOException | RadosException e) {
      Files.deleteIfExists(path);
      throw e;
    }
  }

  private static void forEachBlock(
      Image image, long size, Progress progress, Window.Sink<Block> sink) throws IOException {
    Window<Block> reads = new Window<>(BLOCKS_IN_FLIGHT, sink);
    for (long position = 0; position < size; ) {
      for (Allocation run : await(image.allocation(position, size - position))) {
        for (long at = run.offset(); !run.hole() && at < run.end(); at += BLOCK_BYTES) {
          long offset = at;
          reads.add(
              image
                  .read(offset, (int) Math.min(BLOCK_BYTES, run.end() - offset))
                  .thenApply(data -> new Block(offset, data)));
          progress.update(offset, size);
        }
        position = run.end();
      }
      progress.update(position, size);
    }
    reads.drain();
  }

  private static void createAndFill(
      RbdCommand command, ImageSpec target, long size, ImageOptions options, Filler filler)
      throws IOException {
    Images images = target.images(command.rados());
    images.create(target.image(), size, options);
    try (Image image = images.open(target.image())) {
      Window<Void> writes = new Window<>(BLOCKS_IN_FLIGHT, done -> {});
      filler.fill(image, writes);
      writes.drain();
    } catch (IOException | RuntimeException e) {
      try {
        images.remove(target.image(), ProgressListener.NONE);
      } catch (RadosException alsoFailed) {
        command.complain("the incomplete image " + target + " is left: " + alsoFailed.getMessage());
      }
      throw e;
    }
  }

  private static CompletableFuture<Void> write(Image image, Block block) {
    return image.write(block.offset(), trimmed(block.data()));
  }

  /** The target starts as zeros, so those at a block's end need not be written. */
  private static ByteBuf trimmed(ByteBuf data) {
    return data.slice(data.readerIndex(), Buffers.lengthWithoutTrailingZeros(data));
  }
}
