package io.lazuli.bluestore.engine;

import io.lazuli.bluefs.BlueFs;
import io.lazuli.bluefs.BlueFsUsage;
import io.lazuli.bluefs.DeviceSet;
import io.lazuli.bluefs.label.StoreIdentity;
import io.lazuli.bluefs.rocksdb.RocksDbMount;
import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.balance.Balancer;
import io.lazuli.bluestore.cache.MemoryBudget;
import io.lazuli.bluestore.cache.Stripes;
import io.lazuli.bluestore.codec.DecodeException;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.commit.DeferredWrites;
import io.lazuli.bluestore.fsck.Fsck;
import io.lazuli.bluestore.kv.Batch;
import io.lazuli.bluestore.kv.Column;
import io.lazuli.bluestore.kv.Database;
import io.lazuli.bluestore.metadata.Keys;
import io.lazuli.bluestore.space.PlainSpace;
import io.lazuli.bluestore.space.SpacePolicy;
import io.lazuli.bluestore.zoned.ZonedSpace;
import io.lazuli.device.memory.ProcessMemory;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.LongSupplier;

/**
 * The layers under a store, opened from the bottom up and closed from the top down. Nothing is
 * written to the devices before {@link #startWriting}.
 */
final class Mount implements Closeable {
  private static final int FORMAT_VERSION = 1;

  /** Work on a mount, after whose failure the mount is closed. */
  @FunctionalInterface
  interface Step<T> {
    T run() throws IOException;
  }

  private final BlueFs fs;
  private final Database database;
  private final SpacePolicy space;
  private final MemoryBudget memory;
  private final Layers layers;

  private Mount(Layers layers, BlueFs fs, MemoryBudget memory, boolean isNew) throws IOException {
    this.layers = layers;
    this.fs = layers.add(fs);
    this.memory = memory;
    RocksDbMount files = layers.add(RocksDbMount.attach(fs));
    database = layers.add(Database.open(files, memory.memtableBytes(), metadataBytes(), isNew));
    if (isNew) {
      writeFormat();
    }
    checkFormat();
    space = layers.add(spacePolicy());
  }

  /** Takes over the devices, also if it fails. The store exists once it has started writing. */
  static Mount format(DeviceSet devices, MemoryBudget memory, StoreIdentity identity, boolean force)
      throws IOException {
    Layers layers = new Layers(devices);
    return layers.closingOnFailure(
        () -> new Mount(layers, BlueFs.format(devices, identity, force), memory, true));
  }

  /** Takes over the devices, also if it fails. */
  static Mount open(DeviceSet devices, MemoryBudget memory) throws IOException {
    Layers layers = new Layers(devices);
    return layers.closingOnFailure(() -> new Mount(layers, BlueFs.mount(devices), memory, false));
  }

  BlueFs fs() {
    return fs;
  }

  Database database() {
    return database;
  }

  SpacePolicy space() {
    return space;
  }

  MemoryBudget memory() {
    return memory;
  }

  /** Returns what BlueFS holds on all devices. */
  long metadataBytes() {
    BlueFsUsage files = fs.usage();
    return files.mainBytes() + files.dbBytes() + files.walBytes();
  }

  <T> T closingOnFailure(Step<T> step) throws IOException {
    return layers.closingOnFailure(step);
  }

  /** Returns the caches for a store that will run until this mount is closed. */
  Stripes startCaches(LongSupplier committedSequence) {
    Stripes stripes = layers.add(newStripes(committedSequence));
    layers.add(balancerFor(stripes)).start();
    return stripes;
  }

  /** Checks the store, before it starts writing. */
  Fsck check(boolean deep) {
    try (Stripes stripes = newStripes(() -> 0);
        Balancer balancer = balancerFor(stripes)) {
      balancer.start();
      Fsck fsck = new Fsck(database, space, stripes);
      fs.check().forEach(fsck::note);
      fsck.check(deep);
      return fsck;
    }
  }

  /** Returns empty caches that know the deferred writes which are still to be replayed. */
  private Stripes newStripes(LongSupplier committedSequence) {
    Stripes stripes = new Stripes(database, memory.totalBytes() / 4, committedSequence);
    DeferredWrites.load(database, new Batch())
        .forEach(write -> stripes.of(write.hash()).addUnsettled(write));
    return stripes;
  }

  private Balancer balancerFor(Stripes stripes) {
    return new Balancer(memory.bounds(), ProcessMemory.SELF, List.of(stripes, database.memory()));
  }

  void startWriting() throws IOException {
    if (!space.problems().isEmpty()) {
      throw new IOException(
          layers.name + ": " + space.problems().get(0) + "; lazuli fsck lists all that is wrong");
    }
    DeferredWrites.replay(database, space.device());
    fs.startWriting();
    database.startCompacting();
    space.start();
  }

  @Override
  public void close() throws IOException {
    layers.close();
  }

  private SpacePolicy spacePolicy() throws IOException {
    if (fs.isZoned()) {
      return new ZonedSpace(fs, database);
    }
    return new PlainSpace(fs.devices().main(), fs.space(), database);
  }

  private void writeFormat() {
    Batch batch = new Batch();
    batch.put(Column.STORE, Keys.FORMAT.first(), Bytes.wrap(new byte[] {FORMAT_VERSION}));
    database.write(batch);
  }

  private void checkFormat() {
    Bytes format = database.get(Column.STORE, Keys.FORMAT.first());
    new Decoder("the store's format record", format == null ? new byte[0] : format.array())
        .version(FORMAT_VERSION);
  }

  /** What has been opened so far. */
  private static final class Layers implements Closeable {
    private final String name;
    private final Deque<Closeable> opened = new ArrayDeque<>();

    Layers(DeviceSet devices) {
      name = devices.main().info().name();
      opened.push(devices);
    }

    <T extends Closeable> T add(T layer) {
      opened.push(layer);
      return layer;
    }

    <T> T closingOnFailure(Step<T> step) throws IOException {
      try {
        return step.run();
      } catch (StoreException | DecodeException e) {
        throw closedAfter(new IOException(name + ": " + e.getMessage(), e));
      } catch (IOException e) {
        throw closedAfter(e);
      } catch (RuntimeException e) {
        throw closedAfter(e);
      }
    }

    private <E extends Exception> E closedAfter(E failure) {
      try {
        close();
      } catch (IOException e) {
        failure.addSuppressed(e);
      }
      return failure;
    }

    @Override
    public void close() throws IOException {
      Closeable top = opened.poll();
      if (top != null) {
        try {
          top.close();
        } finally {
          close();
        }
      }
    }
  }
}
