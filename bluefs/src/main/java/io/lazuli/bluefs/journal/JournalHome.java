package io.lazuli.bluefs.journal;

import io.lazuli.bluefs.label.DeviceLabel;
import io.lazuli.device.BlockDevice;
import io.lazuli.device.Extent;
import io.lazuli.device.NoSpaceException;
import java.io.IOException;
import java.util.List;

/** Where journals and their superblocks are kept. One thread at a time uses it. */
sealed interface JournalHome permits PlainHome, ZonedHome {
  BlockDevice device();

  /** Returns the superblocks that may be current, newest first. */
  List<Superblock> candidates(long generation) throws IOException;

  /** Takes note of the journal that was replayed, which must stay intact until it is replaced. */
  void adopt(Superblock superblock, List<Long> blocks) throws IOException;

  /** Prepares an empty journal beside the current one, and returns its superblock. */
  Superblock begin(DeviceLabel label, long epoch, long journalId) throws IOException;

  /**
   * Returns the offsets of the next blocks of the journal begun last.
   *
   * @throws NoSpaceException if it cannot grow by so much
   */
  List<Long> extend(int blocks) throws NoSpaceException;

  /** Makes the journal begun last, whose snapshot is durable, the current one; frees the others. */
  void publish(DeviceLabel label, Superblock superblock) throws IOException;

  /** The space that the home holds in the device's allocator. */
  List<Extent> extents();
}
