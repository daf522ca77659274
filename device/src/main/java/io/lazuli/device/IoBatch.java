package io.lazuli.device;

import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * Reads and writes that go to a device in one call and complete together, in no particular order.
 * Offsets and lengths are whole blocks. Not thread-safe; a batch is handed to a device once.
 */
public final class IoBatch {
  /** One transfer between the device and all the readable bytes of {@code buffer}. */
  public record Request(boolean isWrite, long offset, ByteBuf buffer) {
    public int length() {
      return buffer.readableBytes();
    }

    public long end() {
      return offset + length();
    }
  }

  private final List<Request> requests = new ArrayList<>(4);

  /** Adds a write of the readable bytes of {@code data}. The batch takes over one reference. */
  public IoBatch write(long offset, ByteBuf data) {
    requireBlocks(offset, data.readableBytes());
    requests.add(new Request(true, offset, data.slice()));
    return this;
  }

  /**
   * Adds a read into {@code into} at its writer index, which advances at once; the bytes are there
   * when the batch has completed. The caller keeps its reference.
   */
  public IoBatch read(long offset, ByteBuf into, int length) {
    requireBlocks(offset, length);
    int index = into.writerIndex();
    into.writerIndex(index + length);
    requests.add(new Request(false, offset, into.retainedSlice(index, length)));
    return this;
  }

  public boolean isEmpty() {
    return requests.isEmpty();
  }

  public List<Request> requests() {
    return Collections.unmodifiableList(requests);
  }

  /**
   * Drops the requests and their references. A device does so when it has finished with the batch;
   * call it yourself only for a batch that no device will get.
   */
  public void release() {
    for (Request request : requests) {
      request.buffer.release();
    }
    requests.clear();
  }

  private static void requireBlocks(long offset, int length) {
    if (offset < 0 || length <= 0 || !Blocks.isAligned(offset | length)) {
      throw new IllegalArgumentException(length + " bytes at " + offset + " are not whole blocks");
    }
  }
}
