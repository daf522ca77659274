package io.lazuli.bluefs.volume;

import io.lazuli.bluefs.catalog.FileNode;
import io.lazuli.bluefs.catalog.Lifetime;
import io.lazuli.device.BlockDevice;
import io.lazuli.device.DamageException;
import io.lazuli.device.Extent;
import io.lazuli.device.NoSpaceException;
import io.netty.buffer.ByteBuf;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Space for file contents. Extents and buffers are whole blocks. Any thread may call it. */
public interface Volume extends Closeable {
  BlockDevice device();

  /** Records at mount that the file holds the extent. */
  void claim(Extent extent, FileNode file) throws DamageException;

  /**
   * Starts to write the blocks wherever they fit, and keeps its own reference for as long as it
   * needs.
   *
   * @throws NoSpaceException at once, where that can be known
   */
  CompletableFuture<List<Extent>> append(ByteBuf blocks, Lifetime lifetime) throws NoSpaceException;

  /**
   * Sets space aside for a log: at least a block, and {@code wantedBytes} if that is easy. One log
   * at a time may hold a lease; it writes it in order and returns the rest.
   */
  List<Extent> lease(long wantedBytes) throws IOException;

  /**
   * Writes the blocks to the next leased extents and waits for that.
   *
   * @return false if the space turned out bad; return the lease and write them to a new one
   */
  boolean writeLeased(List<Extent> extents, ByteBuf blocks) throws IOException;

  /** Takes back a part of a lease that holds no record. */
  void returnLease(Extent unused) throws IOException;

  /** Frees an extent that nothing durable refers to and nobody is reading. */
  void release(Extent extent) throws IOException;

  long usedBytes();

  long freeBytes();
}
