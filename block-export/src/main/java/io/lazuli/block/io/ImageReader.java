package io.lazuli.block.io;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.lazuli.block.format.HeaderObject;
import io.lazuli.block.format.ImageHeader;
import io.lazuli.block.format.ImageVersion;
import io.lazuli.block.format.Layout.Piece;
import io.lazuli.block.format.ObjectState;
import io.lazuli.block.format.ObjectStates;
import io.lazuli.block.format.Parent;
import io.lazuli.block.format.Snapshot;
import io.lazuli.rados.Pool;
import io.lazuli.rados.Rados;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads one version of an image as one header describes it, and its ancestors where it must. */
public final class ImageReader {
  private static final int MAX_ANCESTORS = 256;

  private final ImageHeader header;
  private final ImageVersion version;
  private final Pool data;
  private final @Nullable ObjectStates states;
  private final @Nullable ImageReader parent;

  private ImageReader(
      Rados rados,
      ImageHeader header,
      ImageVersion version,
      @Nullable ObjectStates states,
      int depth) {
    this.header = header;
    this.version = version;
    this.states = states;
    // An OSD's failure must show as a pause, never as an error.
    this.data =
        rados
            .pool(header.dataPool())
            .withNamespace(header.image().namespace())
            .withTimeout(Duration.ZERO)
            .atSnapshot(version.snapshot());
    this.parent =
        version.overlap() > 0 ? openParent(rados, header.parent().orElseThrow(), depth + 1) : null;
  }

  /**
   * Blocks to read the ancestors' headers.
   *
   * @param states the object map, if nobody else can change it unannounced
   */
  public static ImageReader open(
      Rados rados, ImageHeader header, ImageVersion version, @Nullable ObjectStates states) {
    return new ImageReader(rados, header, version, states, 0);
  }

  /** Without its object map, which would go stale unseen if the parent were flattened. */
  private static ImageReader openParent(Rados rados, Parent parent, int depth) {
    if (depth > MAX_ANCESTORS) {
      throw RadosException.of(
          Errno.E2BIG, "a clone may have " + MAX_ANCESTORS + " ancestors at most");
    }
    ImageHeader header = HeaderObject.of(rados, parent.image()).read();
    Snapshot snapshot =
        header
            .snapshot(parent.snapshot())
            .orElseThrow(
                () -> RadosException.of(Errno.ENOENT, "the clone's parent snapshot is gone"));
    return new ImageReader(rados, header, snapshot.version(), null, depth);
  }

  public ImageHeader header() {
    return header;
  }

  public ImageVersion version() {
    return version;
  }

  /** Exactly so many bytes, which the caller releases and must not change. */
  public CompletableFuture<ByteBuf> read(long offset, int length) {
    List<CompletableFuture<ByteBuf>> parts = new ArrayList<>(1);
    for (Piece piece : header.layout().pieces(offset, length)) {
      parts.add(read(piece));
    }
    return Buffers.join(parts);
  }

  /** Which runs of a range are holes, to the precision of an object. */
  public CompletableFuture<List<Allocation>> allocation(long offset, long length) {
    List<CompletableFuture<List<Allocation>>> parts = new ArrayList<>();
    for (Piece piece : header.layout().pieces(offset, length)) {
      parts.add(allocation(piece));
    }
    return Buffers.all(parts)
        .thenApply(done -> merge(parts.stream().flatMap(part -> part.join().stream()).toList()));
  }

  Pool data() {
    return data;
  }

  @Nullable ObjectStates states() {
    return states;
  }

  boolean isKnownAbsent(long object) {
    return states != null && states.get(object) == ObjectState.ABSENT;
  }

  /** What a piece holds while its object does not exist. */
  CompletableFuture<ByteBuf> readInherited(Piece piece) {
    int inherited = inheritedBytes(piece);
    return parent == null || inherited == 0
        ? completedFuture(Buffers.zeros(piece.length()))
        : parent
            .read(piece.imageOffset(), inherited)
            .thenApply(part -> Buffers.pad(part, piece.length()));
  }

  static <T> CompletableFuture<T> ifMissing(
      CompletableFuture<T> request, Supplier<CompletableFuture<T>> instead) {
    return request.exceptionallyCompose(
        failure ->
            RadosException.is(failure, Errno.ENOENT) ? instead.get() : failedFuture(failure));
  }

  private CompletableFuture<ByteBuf> read(Piece piece) {
    if (isKnownAbsent(piece.object())) {
      return readInherited(piece);
    }
    return ifMissing(
        data.readBuffer(header.dataObject(piece.object()), piece.objectOffset(), piece.length())
            .thenApply(part -> Buffers.pad(part, piece.length())),
        () -> readInherited(piece));
  }

  private CompletableFuture<List<Allocation>> allocation(Piece piece) {
    if (isKnownAbsent(piece.object())) {
      return inheritedAllocation(piece);
    }
    List<Allocation> whole = List.of(new Allocation(piece.imageOffset(), piece.length(), false));
    return states != null
        ? completedFuture(whole)
        : ifMissing(
            data.stat(header.dataObject(piece.object())).thenApply(stat -> whole),
            () -> inheritedAllocation(piece));
  }

  private CompletableFuture<List<Allocation>> inheritedAllocation(Piece piece) {
    int inherited = inheritedBytes(piece);
    Allocation rest =
        new Allocation(piece.imageOffset() + inherited, piece.length() - inherited, true);
    if (parent == null || inherited == 0) {
      return completedFuture(List.of(rest));
    }
    return parent
        .allocation(piece.imageOffset(), inherited)
        .thenApply(
            runs -> {
              List<Allocation> all = new ArrayList<>(runs);
              all.add(rest);
              return all;
            });
  }

  private int inheritedBytes(Piece piece) {
    return (int) Math.max(0, Math.min(piece.length(), version.overlap() - piece.imageOffset()));
  }

  private static List<Allocation> merge(List<Allocation> runs) {
    List<Allocation> merged = new ArrayList<>();
    for (Allocation run : runs) {
      int last = merged.size() - 1;
      if (last >= 0 && merged.get(last).hole() == run.hole()) {
        long start = merged.get(last).offset();
        merged.set(last, new Allocation(start, run.end() - start, run.hole()));
      } else if (run.length() > 0) {
        merged.add(run);
      }
    }
    return merged;
  }
}
