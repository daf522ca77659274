package io.lazuli.device.linux;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import io.lazuli.device.AlignedBuffers;
import io.lazuli.device.Blocks;
import io.lazuli.device.IoBatch;
import io.lazuli.device.memory.NativeMemory;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One system call's worth of a batch: requests that are adjacent on the device, in aligned memory.
 */
final class Transfer {
  private static final int IOVEC_BYTES = 16;
  private static final int MAX_SEGMENTS = BLOCK_BYTES / IOVEC_BYTES;
  private static final int MAX_MERGED_BYTES = 8 << 20;

  /** Aligned memory. If {@code original} is set, it is a temporary stand-in for that buffer. */
  private record Segment(ByteBuf memory, long address, @Nullable ByteBuf original) {}

  final Descriptor file;
  final boolean isWrite;
  final long offset;
  private final List<Segment> segments = new ArrayList<>(1);
  private long length;
  private @Nullable ByteBuf vectors;

  private Transfer(Descriptor file, boolean isWrite, long offset) {
    this.file = file;
    this.isWrite = isWrite;
    this.offset = offset;
  }

  /** Each of the returned transfers must be ended by {@link #finish}. */
  static List<Transfer> plan(Descriptor file, IoBatch batch) {
    List<Transfer> transfers = new ArrayList<>(1);
    Transfer current = null;
    try {
      for (IoBatch.Request request : batch.requests()) {
        if (current == null || !current.isContinuedBy(request)) {
          current = new Transfer(file, request.isWrite(), request.offset());
          transfers.add(current);
        }
        current.add(request.buffer());
      }
    } catch (RuntimeException | OutOfMemoryError e) {
      transfers.forEach(Transfer::freeTemporaries);
      throw e;
    }
    return transfers;
  }

  private boolean isContinuedBy(IoBatch.Request request) {
    return request.isWrite() == isWrite
        && request.offset() == offset + length
        && segments.size() < MAX_SEGMENTS
        && length < MAX_MERGED_BYTES;
  }

  private void add(ByteBuf buffer) {
    length += buffer.readableBytes();
    if (buffer.hasMemoryAddress()) {
      long address = buffer.memoryAddress() + buffer.readerIndex();
      if (Blocks.isAligned(address)) {
        segments.add(new Segment(buffer, address, null));
        return;
      }
    } else if (buffer.isDirect() && addComponents(buffer.nioBuffers())) {
      return;
    }
    ByteBuf standIn = AlignedBuffers.allocate(buffer.readableBytes());
    if (isWrite) {
      standIn.setBytes(0, buffer, buffer.readerIndex(), buffer.readableBytes());
    }
    segments.add(
        new Segment(standIn.writerIndex(buffer.readableBytes()), addressOf(standIn), buffer));
  }

  private boolean addComponents(ByteBuffer[] components) {
    if (segments.size() + components.length > MAX_SEGMENTS) {
      return false;
    }
    List<Segment> found = new ArrayList<>(components.length);
    for (ByteBuffer component : components) {
      long address = addressOf(component);
      if (!Blocks.isAligned(address | component.remaining())) {
        return false;
      }
      found.add(new Segment(Unpooled.wrappedBuffer(component), address, null));
    }
    return segments.addAll(found);
  }

  static long addressOf(ByteBuffer direct) {
    return NativeMemory.addressOf(direct) + direct.position();
  }

  private static long addressOf(ByteBuf direct) {
    return direct.hasMemoryAddress()
        ? direct.memoryAddress()
        : addressOf(direct.nioBuffer(0, direct.capacity()));
  }

  boolean isVectored() {
    return segments.size() > 1;
  }

  /** The address of the data, or of its vectors if there are several. */
  long address() {
    if (!isVectored()) {
      return segments.get(0).address;
    }
    if (vectors == null) {
      vectors = AlignedBuffers.allocate(BLOCK_BYTES);
      for (Segment segment : segments) {
        vectors.writeLongLE(segment.address).writeLongLE(segment.memory.readableBytes());
      }
    }
    return addressOf(vectors);
  }

  /** The number of bytes, or of vectors if there are several. */
  long count() {
    return isVectored() ? segments.size() : length;
  }

  /** Does the whole transfer on this thread, and returns what {@link #finish} expects. */
  long perform() {
    if (!isVectored()) {
      return 0;
    }
    long moved =
        isWrite
            ? Libc.pwritev(file.fd, address(), segments.size(), offset)
            : Libc.preadv(file.fd, address(), segments.size(), offset);
    return moved < 0 ? -Libc.errno() : moved;
  }

  /**
   * Moves whatever the kernel left over, on this thread, and frees the temporary memory.
   *
   * @param result the bytes moved so far, or a negative errno
   */
  void finish(long result) throws IOException {
    try {
      if (result < 0 && result != -Libc.EINTR && result != -Libc.EAGAIN) {
        throw file.failure(this + " failed", (int) -result);
      }
      long start = 0;
      for (Segment segment : segments) {
        moveRest(segment, start, Math.max(0, result - start));
        start += segment.memory.readableBytes();
        if (!isWrite && segment.original != null) {
          segment.original.setBytes(
              segment.original.readerIndex(), segment.memory, 0, segment.memory.readableBytes());
        }
      }
    } finally {
      freeTemporaries();
    }
  }

  private void freeTemporaries() {
    for (Segment segment : segments) {
      if (segment.original != null) {
        segment.memory.release();
      }
    }
    if (vectors != null) {
      vectors.release();
    }
  }

  private void moveRest(Segment segment, long start, long alreadyMoved) throws IOException {
    long size = segment.memory.readableBytes();
    for (long done = alreadyMoved; done < size; ) {
      long address = segment.address + done;
      long position = offset + start + done;
      long moved =
          isWrite
              ? Libc.pwrite(file.fd, address, size - done, position)
              : Libc.pread(file.fd, address, size - done, position);
      if (moved > 0) {
        done += moved;
      } else if (moved == 0) {
        throw new IOException(file.path + ": " + this + " failed: the device ends at " + position);
      } else if (Libc.errno() != Libc.EINTR) {
        int errno = Libc.errno();
        throw file.failure(this + " failed", errno);
      }
    }
  }

  @Override
  public String toString() {
    return (isWrite ? "write of " : "read of ") + length + " bytes at " + offset;
  }
}
