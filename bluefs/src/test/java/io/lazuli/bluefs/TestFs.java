package io.lazuli.bluefs;

import static io.lazuli.device.Blocks.BLOCK_BYTES;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.lazuli.bluefs.file.ReadableFile;
import io.lazuli.bluefs.file.WritableFile;
import io.lazuli.device.BlockDevice;
import io.lazuli.device.MemoryDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;

/** Shorthands for using BlueFS without RocksDB. */
final class TestFs {
  static final int MIB = 1 << 20;

  private TestFs() {}

  static BlueFs format(BlockDevice device) throws IOException {
    BlueFs fs = BlueFs.format(DeviceSet.of(device), TestDatabase.IDENTITY, false);
    fs.startWriting();
    return fs;
  }

  static BlueFs mount(BlockDevice device) throws IOException {
    BlueFs fs = BlueFs.mount(DeviceSet.of(device));
    fs.startWriting();
    return fs;
  }

  static void write(BlueFs fs, String path, byte[] bytes) throws IOException {
    try (WritableFile file = fs.files().create(path)) {
      file.append(ByteBuffer.wrap(bytes));
      file.sync();
    }
  }

  static byte[] read(BlueFs fs, String path) throws IOException {
    try (ReadableFile file = fs.files().open(path)) {
      ByteBuffer bytes = ByteBuffer.allocate((int) file.size());
      while (bytes.hasRemaining()) {
        file.read(
            bytes.position(), bytes.limit(Math.min(bytes.capacity(), bytes.position() + 70_001)));
        bytes.limit(bytes.capacity());
      }
      return bytes.array();
    }
  }

  /** The offsets on the medium of the blocks, among its first 32 MiB, that start with the text. */
  static List<Long> blocksStartingWith(MemoryDisk disk, String magic) {
    return LongStream.range(0, 32 * MIB / BLOCK_BYTES)
        .map(block -> block * BLOCK_BYTES)
        .filter(
            offset -> Arrays.equals(disk.peek(offset, magic.length()), magic.getBytes(US_ASCII)))
        .boxed()
        .toList();
  }
}
