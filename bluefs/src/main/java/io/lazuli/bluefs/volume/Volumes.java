package io.lazuli.bluefs.volume;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluefs.catalog.FileKind;
import io.lazuli.bluefs.catalog.Lifetime;
import io.lazuli.bluefs.catalog.Piece;
import io.lazuli.bluefs.catalog.VolumeId;
import io.lazuli.device.AlignedBuffers;
import io.lazuli.device.Extent;
import io.lazuli.device.NoSpaceException;
import io.netty.buffer.ByteBuf;
import java.io.Closeable;
import java.io.IOException;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A store's volumes, and the choice among them: the fastest that has room. */
public final class Volumes implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(Volumes.class);
  private static final long MEMORY_BYTES = 1L << 30;

  private final Map<VolumeId, Volume> volumes = new EnumMap<>(VolumeId.class);
  private final List<VolumeId> forLogs;
  private final List<VolumeId> forTables;
  private final List<Runnable> releaseListeners = new CopyOnWriteArrayList<>();
  private final AtomicLong appendedBytes = new AtomicLong();
  private volatile boolean holding = true;

  /** Until {@link #stopHolding}, everything new goes to memory. */
  public Volumes(Map<VolumeId, Volume> onDevices) {
    volumes.putAll(onDevices);
    volumes.put(VolumeId.MEMORY, new PlainVolume(new MemoryDevice(MEMORY_BYTES), 0));
    forLogs =
        Stream.of(VolumeId.WAL, VolumeId.DB, VolumeId.MAIN).filter(volumes::containsKey).toList();
    forTables = Stream.of(VolumeId.DB, VolumeId.MAIN).filter(volumes::containsKey).toList();
  }

  public boolean has(VolumeId id) {
    return volumes.containsKey(id);
  }

  public Volume get(VolumeId id) {
    return requireNonNull(volumes.get(id));
  }

  public boolean isHolding() {
    return holding;
  }

  public void stopHolding() {
    holding = false;
  }

  /** The volumes on devices that may hold such a file, fastest first. */
  public List<VolumeId> preferenceFor(FileKind kind) {
    return kind == FileKind.LOG ? forLogs : forTables;
  }

  /** Pads {@code contents} to whole blocks and starts to write them; they stay the caller's. */
  public CompletableFuture<List<Piece>> append(ByteBuf contents, Lifetime lifetime)
      throws IOException {
    int bytes = contents.readableBytes();
    appendedBytes.addAndGet(AlignedBuffers.pad(contents).readableBytes());
    return onFirstWithRoom(
        forTables,
        id ->
            get(id).append(contents, lifetime).thenApply(extents -> Piece.of(id, extents, bytes)));
  }

  public long appendedBytes() {
    return appendedBytes.get();
  }

  /** See {@link Volume#lease}. */
  public List<Piece> lease(long wantedBytes) throws IOException {
    return onFirstWithRoom(
        forLogs,
        id -> {
          List<Extent> extents = get(id).lease(wantedBytes);
          return Piece.of(id, extents, Extent.totalLength(extents));
        });
  }

  private interface Placement<T> {
    T on(VolumeId id) throws IOException;
  }

  private <T> T onFirstWithRoom(List<VolumeId> preference, Placement<T> placement)
      throws IOException {
    if (holding) {
      return placement.on(VolumeId.MEMORY);
    }
    for (VolumeId id : preference.subList(0, preference.size() - 1)) {
      try {
        return placement.on(id);
      } catch (NoSpaceException e) {
        LOG.debug("spilling over: {}", e.getMessage());
      }
    }
    return placement.on(VolumeId.MAIN);
  }

  /** Flushes the devices that the pieces are on. */
  public void flush(Collection<Piece> pieces) throws IOException {
    for (VolumeId id : pieces.stream().map(Piece::volume).distinct().toList()) {
      get(id).device().flush();
    }
  }

  /** Frees the pieces. A zone that cannot be reset stays unused until the next mount. */
  public void release(Collection<Piece> pieces) {
    for (Piece piece : pieces) {
      try {
        get(piece.volume()).release(piece.blocks());
      } catch (IOException e) {
        LOG.warn("cannot free {}: {}", piece, e.getMessage());
      }
    }
    releaseListeners.forEach(Runnable::run);
  }

  public void addReleaseListener(Runnable listener) {
    releaseListeners.add(listener);
  }

  /** Frees the memory volume, to which no file may refer any more. */
  public void dropMemory() throws IOException {
    get(VolumeId.MEMORY).device().close();
  }

  /** The devices stay open. */
  @Override
  public void close() throws IOException {
    for (Volume volume : volumes.values()) {
      volume.close();
    }
    dropMemory();
  }
}
