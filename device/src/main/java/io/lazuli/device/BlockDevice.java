package io.lazuli.device;

import io.netty.buffer.ByteBuf;
import java.io.Closeable;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;

/**
 * A device that is read and written in whole blocks. Any thread may call any method.
 *
 * <p>A completed write is visible to later reads, but a power cut may lose or tear it until a
 * {@link #flush} that began after its completion has returned. Requests in flight together have no
 * order. Any buffer is accepted; one that is not from {@link AlignedBuffers} usually costs a copy.
 */
public interface BlockDevice extends Closeable {
  DeviceInfo info();

  /**
   * Starts the batch, and releases it when all its requests have ended. Blocks only while the
   * device's queue is full. The future fails with an {@link IOException}; it may be completed by
   * the device's own thread, which dependent actions must not block.
   */
  CompletableFuture<Void> submit(IoBatch batch);

  /** Does the batch and releases it, where possible without involving another thread. */
  default void run(IoBatch batch) throws IOException {
    Futures.await(submit(batch));
  }

  /** Writes the readable bytes of {@code data}, which stays the caller's. */
  default void write(long offset, ByteBuf data) throws IOException {
    run(new IoBatch().write(offset, data.retain()));
  }

  /** Appends {@code length} bytes of the device to {@code into}. */
  default void read(long offset, ByteBuf into, int length) throws IOException {
    run(new IoBatch().read(offset, into, length));
  }

  /** Reads into a new aligned buffer, which the caller releases. */
  default ByteBuf read(long offset, int length) throws IOException {
    ByteBuf into = AlignedBuffers.allocate(length);
    try {
      read(offset, into, length);
      return into;
    } catch (IOException | RuntimeException e) {
      into.release();
      throw e;
    }
  }

  /**
   * Makes every completed write durable. A failure may have lost any of them, whoever wrote them,
   * so from then on every write and flush fails until the device is opened again.
   */
  void flush() throws IOException;

  /** Says that the extent's contents are not needed; they are undefined afterwards. A hint. */
  void discard(Extent extent) throws IOException;

  /** Waits for requests in flight and gives up the device. Does not flush. */
  @Override
  void close() throws IOException;
}
