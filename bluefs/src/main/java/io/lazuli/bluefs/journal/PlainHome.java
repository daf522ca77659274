package io.lazuli.bluefs.journal;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import io.lazuli.bluefs.label.Anchors;
import io.lazuli.bluefs.label.DeviceLabel;
import io.lazuli.device.BlockDevice;
import io.lazuli.device.DamageException;
import io.lazuli.device.Extent;
import io.lazuli.device.IoBatch;
import io.lazuli.device.NoSpaceException;
import io.lazuli.device.space.SharedSpace;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;

/**
 * On a plain device the journal takes any free blocks. Each anchor has two superblock slots, and a
 * new superblock goes to the slot that the current one is not in.
 */
final class PlainHome implements JournalHome {
  /** Blocks taken ahead of need, so that deleting files works when nothing else is free. */
  private static final int SPARE_BLOCKS = 64;

  private final BlockDevice device;
  private final SharedSpace space;
  private final Deque<Long> spare = new ArrayDeque<>();
  private final List<Long> newest = new ArrayList<>();

  /** Journals that a superblock may still point to. */
  private final List<Long> older = new ArrayList<>();

  private int currentSlot;

  PlainHome(BlockDevice device, SharedSpace space) {
    this.device = device;
    this.space = space;
  }

  @Override
  public BlockDevice device() {
    return device;
  }

  @Override
  public List<Superblock> candidates(long generation) throws IOException {
    Superblock best = null;
    for (long anchor : Anchors.inPlace(device)) {
      for (int slot = 0; slot < 2; slot++) {
        Superblock found = Superblock.read(device, slotOffset(anchor, slot), generation);
        if (found != null && (best == null || found.epoch() > best.epoch())) {
          best = found;
          currentSlot = slot;
        }
      }
    }
    // A superblock is written after its snapshot is durable, so an older one is never right.
    return best == null ? List.of() : List.of(best);
  }

  @Override
  public void adopt(Superblock superblock, List<Long> blocks) throws DamageException {
    for (long block : blocks) {
      if (!space.markMetadata(new Extent(block, BLOCK_BYTES))) {
        throw new DamageException(
            device.info().name() + ": the BlueFS journal runs through reserved byte " + block);
      }
    }
    newest.addAll(blocks);
  }

  @Override
  public Superblock begin(DeviceLabel label, long epoch, long journalId) throws IOException {
    older.addAll(newest);
    newest.clear();
    return new Superblock(label.generation(), epoch, journalId, extend(1).get(0));
  }

  @Override
  public List<Long> extend(int blocks) throws NoSpaceException {
    if (spare.size() < blocks + SPARE_BLOCKS) {
      long wanted = (long) (blocks + 2 * SPARE_BLOCKS - spare.size()) * BLOCK_BYTES;
      long bytes =
          Math.max(
              Math.min(wanted, space.freeBytes()), (long) (blocks - spare.size()) * BLOCK_BYTES);
      for (Extent extent : bytes > 0 ? space.allocateMetadata(bytes) : List.<Extent>of()) {
        for (long offset = extent.offset(); offset < extent.end(); offset += BLOCK_BYTES) {
          spare.add(offset);
        }
      }
    }
    List<Long> taken = Stream.generate(spare::remove).limit(blocks).toList();
    newest.addAll(taken);
    return taken;
  }

  @Override
  public void publish(DeviceLabel label, Superblock superblock) throws IOException {
    int slot = 1 - currentSlot;
    IoBatch batch = new IoBatch();
    for (long anchor : Anchors.inPlace(device)) {
      batch.write(slotOffset(anchor, slot), superblock.encode());
    }
    device.run(batch);
    device.flush();
    currentSlot = slot;
    older.forEach(block -> space.releaseMetadata(new Extent(block, BLOCK_BYTES)));
    older.clear();
  }

  @Override
  public List<Extent> extents() {
    List<Extent> extents = new ArrayList<>();
    Stream.of(older, newest, spare)
        .flatMap(Collection::stream)
        .sorted()
        .forEach(block -> Extent.append(extents, new Extent(block, BLOCK_BYTES)));
    return extents;
  }

  private static long slotOffset(long anchor, int slot) {
    return anchor + (1L + slot) * BLOCK_BYTES;
  }
}
