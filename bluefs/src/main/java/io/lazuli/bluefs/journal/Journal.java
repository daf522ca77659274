package io.lazuli.bluefs.journal;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import io.lazuli.bluefs.catalog.Catalog;
import io.lazuli.bluefs.catalog.Edit;
import io.lazuli.bluefs.catalog.EditCodec;
import io.lazuli.bluefs.catalog.FileNode;
import io.lazuli.bluefs.label.DeviceLabel;
import io.lazuli.device.BlockDevice;
import io.lazuli.device.DamageException;
import io.lazuli.device.Extent;
import io.lazuli.device.IoBatch;
import io.lazuli.device.NoSpaceException;
import io.lazuli.device.space.SharedSpace;
import io.lazuli.zoned.ZonedDevice;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes edits to the catalog durable, in the order in which they were applied.
 *
 * <p>A journal is only ever appended to by the process that began it. Every start, every failed
 * write and every compaction begins a new one with a snapshot, so nothing follows a torn commit.
 */
public final class Journal {
  private static final Logger LOG = LoggerFactory.getLogger(Journal.class);
  private static final SecureRandom RANDOM = new SecureRandom();

  /** The journal is compacted at this size, or at four times its snapshot if that is more. */
  private static final int COMPACTION_BLOCKS = 256;

  private final JournalHome home;
  private final Catalog catalog = new Catalog();

  // Guarded by the catalog.
  private final List<Edit> pending = new ArrayList<>();
  private final List<Runnable> afterCommit = new ArrayList<>();

  // Guarded by this object, which is locked first.
  private DeviceLabel label;
  private boolean started;
  private boolean appendable;
  private long epoch;
  private long journalId;
  private long nextBlock;
  private int blockCount;
  private int snapshotBlocks;

  private Journal(JournalHome home, DeviceLabel label) {
    this.home = home;
    this.label = label;
  }

  public static Journal onPlain(BlockDevice device, SharedSpace space, DeviceLabel label) {
    return new Journal(new PlainHome(device, space), label);
  }

  public static Journal onZones(ZonedDevice device, DeviceLabel label) {
    return new Journal(new ZonedHome(device), label);
  }

  /** A number that nobody can guess, so that stored user data cannot pose as a record. */
  public static long newId() {
    return RANDOM.nextLong();
  }

  /** Loads the catalog from the device. Must come before any other call. */
  public synchronized void replay() throws IOException {
    List<Superblock> candidates = home.candidates(label.generation());
    for (Superblock superblock : candidates) {
      Optional<JournalReader.Replay> replay = new JournalReader(home.device(), superblock).replay();
      if (replay.isPresent()) {
        home.adopt(superblock, replay.get().blocks());
        replay.get().catalog().snapshot().forEach(catalog::apply);
        epoch = candidates.get(0).epoch();
        blockCount = replay.get().blocks().size();
        return;
      }
    }
    String problem =
        candidates.isEmpty()
            ? "no BlueFS superblock is intact"
            : "the start of the BlueFS journal is damaged";
    throw new DamageException(home.device().info().name() + ": " + problem);
  }

  public Catalog catalog() {
    return catalog;
  }

  /** Applies the edit at once; the next commit makes it durable. */
  public void apply(Edit edit) {
    synchronized (catalog) {
      catalog.apply(edit);
      pending.add(edit);
    }
  }

  /** Applies an edit of the file unless it has been deleted, and says whether it did. */
  public boolean applyIfLinked(FileNode file, Edit edit) {
    synchronized (catalog) {
      boolean linked = catalog.contains(file);
      if (linked) {
        apply(edit);
      }
      return linked;
    }
  }

  /** Runs the action in a later commit, once every edit applied so far is durable. */
  public void afterCommit(Runnable action) {
    synchronized (catalog) {
      afterCommit.add(action);
    }
  }

  /**
   * Writes a new journal that belongs with {@code newLabel}. Until the first, commits do nothing.
   */
  public synchronized void start(DeviceLabel newLabel) throws IOException {
    label = newLabel;
    started = true;
    appendable = false;
    commit();
  }

  /** Returns when every edit applied before the call is durable. */
  public synchronized void commit() throws IOException {
    if (!started) {
      return;
    }
    int actions;
    synchronized (catalog) {
      actions = afterCommit.size();
    }
    if (appendable) {
      appendPending();
    }
    if (!appendable) {
      compact();
    } else if (blockCount > Math.max(COMPACTION_BLOCKS, 4 * snapshotBlocks)) {
      try {
        compact();
      } catch (NoSpaceException e) {
        // The edits are durable, and the space that they free is what the next attempt needs.
        LOG.warn("cannot compact the BlueFS journal yet: {}", e.getMessage());
      }
    }
    take(afterCommit, actions).forEach(Runnable::run);
  }

  private void appendPending() {
    List<Edit> edits = take(pending, Integer.MAX_VALUE);
    if (edits.isEmpty()) {
      return;
    }
    appendable = false;
    try {
      write(edits);
      appendable = true;
    } catch (IOException e) {
      LOG.debug("beginning a new BlueFS journal: {}", e.getMessage());
    }
  }

  private void compact() throws IOException {
    appendable = false;
    List<Edit> snapshot;
    synchronized (catalog) {
      snapshot = catalog.snapshot();
      pending.clear();
    }
    Superblock superblock = home.begin(label, ++epoch, newId());
    journalId = superblock.journalId();
    nextBlock = superblock.firstBlock();
    blockCount = 0;
    write(snapshot);
    snapshotBlocks = blockCount;
    home.publish(label, superblock);
    appendable = true;
  }

  private void write(List<Edit> edits) throws IOException {
    ByteBuf payload = EditCodec.encode(edits);
    int count = payload.readableBytes() / JournalBlock.MAX_PAYLOAD_BYTES + 1;
    List<Extent> places = new ArrayList<>();
    ByteBuf blocks = Unpooled.buffer(count * BLOCK_BYTES);
    int commitStart = blockCount;
    for (long following : home.extend(count)) {
      ByteBuf part =
          payload.readSlice(Math.min(payload.readableBytes(), JournalBlock.MAX_PAYLOAD_BYTES));
      boolean last = blockCount == commitStart + count - 1;
      blocks.writeBytes(
          new JournalBlock(journalId, blockCount++, commitStart, last, following, part).encode());
      Extent.append(places, new Extent(nextBlock, BLOCK_BYTES));
      nextBlock = following;
    }
    IoBatch batch = new IoBatch();
    places.forEach(
        place -> batch.write(place.offset(), blocks.readRetainedSlice((int) place.length())));
    home.device().run(batch);
    home.device().flush();
  }

  private <T> List<T> take(List<T> list, int atMost) {
    synchronized (catalog) {
      List<T> head = list.subList(0, Math.min(atMost, list.size()));
      List<T> taken = List.copyOf(head);
      head.clear();
      return taken;
    }
  }

  public synchronized long sizeBytes() {
    return (long) blockCount * BLOCK_BYTES;
  }

  /** What the journal holds of a plain device's space. */
  public synchronized List<Extent> extents() {
    return home.extents();
  }
}
