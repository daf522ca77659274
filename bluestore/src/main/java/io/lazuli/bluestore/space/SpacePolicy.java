package io.lazuli.bluestore.space;

import io.lazuli.bluestore.kv.Batch;
import io.lazuli.device.BlockDevice;
import io.lazuli.device.Extent;
import io.lazuli.device.IoBatch;
import io.lazuli.device.NoSpaceException;
import io.netty.buffer.ByteBuf;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;

/**
 * Decides where object data goes and whether it may be overwritten there. Its extents are whole
 * blocks at addresses below 2^62, which need not be the device's own: the engine reaches them only
 * through {@link #device}. Any thread may call a policy unless a method says otherwise.
 */
public interface SpacePolicy extends Closeable {
  /** The view through which all data is read, written and flushed. */
  BlockDevice device();

  /** Whether a block that is in use may be written again, as deferred writes do. */
  boolean overwritesInPlace();

  /** May hold back a transaction of about this size. The caller holds no lock. */
  void throttle(long bytes);

  /**
   * Finds room for whole blocks and arranges for them to be written: by adding requests to {@code
   * io}, or by itself, in which case the device's next flush must wait for them.
   *
   * @param blocks lent; the policy retains what it needs
   * @return the places of the blocks, in the order of the buffer
   */
  List<Extent> write(ByteBuf blocks, IoBatch io) throws NoSpaceException;

  /** Takes back what {@link #write} gave to a transaction that failed. Its batch never ran. */
  void abandon(List<Extent> extents);

  /**
   * Adds the policy's own keys to a commit group's batch and writes the batch to the database. An
   * extent may be in both lists. For the commit thread, after the data was flushed or deferred.
   */
  void commit(Batch batch, List<Extent> allocated, List<Extent> freed) throws IOException;

  /** Makes extents that were committed as freed available again: nothing can touch them now. */
  void release(List<Extent> extents);

  /** What data could take on an empty device. */
  long capacityBytes();

  /** What data can still take. */
  long availableBytes();

  /** Begins background work, once BlueFS may write to the device. */
  void start() throws IOException;

  /** Visits everything that is committed as allocated. For fsck, before {@link #start}. */
  void forEachAllocated(Consumer<Extent> visitor);

  /** Takes an extent that data refers to although it was free, if that is possible. For fsck. */
  boolean claim(Extent extent);

  /** Describes what was wrong in the policy's own records. A store with problems does not start. */
  List<String> problems();

  /** Describes damage that does not keep the store from starting. For fsck; may read a lot. */
  default List<String> audit() {
    return List.of();
  }
}
