package io.lazuli.tools.rados;

import io.lazuli.rados.data.Bytes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * What a write benchmark stored. Its record, names and contents are the stock tool's, so either
 * tool can read and remove what the other wrote.
 */
record BenchRun(long objectBytes, int blockBytes, int blocks, int pid) {
  static final byte FILLER = 'z';

  private static final int RECORD_BYTES = 24;
  private static final String HOST = hostName();

  static BenchRun decode(Bytes record) {
    ByteBuffer in = ByteBuffer.wrap(record.toArray()).order(ByteOrder.LITTLE_ENDIAN);
    if (in.remaining() == RECORD_BYTES) {
      long objectBytes = in.getLong();
      int blocks = in.getInt();
      int pid = in.getInt();
      long blockBytes = in.getLong();
      if (blockBytes > 0 && blockBytes <= Math.min(objectBytes, 1 << 27) && blocks >= 0) {
        return new BenchRun(objectBytes, (int) blockBytes, blocks, pid);
      }
    }
    throw new IllegalArgumentException("the object named by --run-name is no benchmark's record");
  }

  /** What a block starts with, cut to the block's size. */
  byte[] label(int block) {
    String number = Integer.toString(block);
    String text = "I'm the " + " ".repeat(16 - number.length()) + number + "th op!";
    String fitting = text.substring(0, Math.min(text.length(), blockBytes - 1));
    return (fitting + "\0").getBytes(StandardCharsets.US_ASCII);
  }

  Bytes encode() {
    ByteBuffer out = ByteBuffer.allocate(RECORD_BYTES).order(ByteOrder.LITTLE_ENDIAN);
    return Bytes.wrap(
        out.putLong(objectBytes).putInt(blocks).putInt(pid).putLong(blockBytes).array());
  }

  BenchRun withBlocks(int count) {
    return new BenchRun(objectBytes, blockBytes, count, pid);
  }

  String prefix() {
    return "benchmark_data_" + HOST + "_" + pid;
  }

  long blocksPerObject() {
    return objectBytes / blockBytes;
  }

  long objects() {
    return (blocks + blocksPerObject() - 1) / blocksPerObject();
  }

  String objectName(long index) {
    return prefix() + "_object" + index;
  }

  String objectOf(int block) {
    return objectName(block / blocksPerObject());
  }

  long offsetOf(int block) {
    return block % blocksPerObject() * blockBytes;
  }

  /** The stock tool keeps 29 characters of it. */
  private static String hostName() {
    try {
      String name = Files.readString(Path.of("/proc/sys/kernel/hostname")).strip();
      return name.substring(0, Math.min(name.length(), 29));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
