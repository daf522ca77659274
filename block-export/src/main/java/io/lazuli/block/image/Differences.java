package io.lazuli.block.image;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.lazuli.block.format.HeaderObject;
import io.lazuli.block.format.ImageHeader;
import io.lazuli.block.format.ImageVersion;
import io.lazuli.block.format.Layout;
import io.lazuli.block.format.Layout.Piece;
import io.lazuli.block.format.ObjectState;
import io.lazuli.block.format.ObjectStates;
import io.lazuli.block.format.Parent;
import io.lazuli.block.io.Allocation;
import io.lazuli.rados.Operation;
import io.lazuli.rados.Pool;
import io.lazuli.rados.Rados;
import io.lazuli.rados.data.Extent;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.rados.snapshot.ObjectClone;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.LongPredicate;

/**
 * The runs in which one version of an image may differ from an older one, or from nothing. A run
 * that now reads as zeros is a hole. No data is read: each object's clones say what they share.
 */
public final class Differences {
  private static final int ABSENT = -1;

  private final ImageHeader header;
  private final Layout layout;
  private final Pool data;
  private final Optional<ImageVersion> from;
  private final ImageVersion to;
  private final boolean wholeObjects;
  private final NavigableMap<Long, Allocation> inherited;
  private final NavigableMap<Long, Allocation> found = new ConcurrentSkipListMap<>();

  private Differences(
      Rados rados,
      ImageHeader header,
      Optional<ImageVersion> from,
      ImageVersion to,
      boolean wholeObjects) {
    this.header = header;
    this.layout = header.layout();
    this.data = rados.pool(header.dataPool()).withNamespace(header.image().namespace());
    this.from = from;
    this.to = to;
    this.wholeObjects = wholeObjects;
    this.inherited =
        from.isEmpty() && to.overlap() > 0
            ? ofParent(rados, header.parent().orElseThrow(), wholeObjects)
            : new ConcurrentSkipListMap<>();
  }

  /**
   * Blocks, and gives the runs in order.
   *
   * @param wholeObjects whether any change stands for its whole object
   */
  public static List<Allocation> between(
      Rados rados,
      ImageHeader header,
      Optional<ImageVersion> from,
      ImageVersion to,
      boolean wholeObjects) {
    if (from.isPresent() && Long.compareUnsigned(from.get().snapshot(), to.snapshot()) > 0) {
      throw RadosException.of(Errno.EINVAL, "the snapshot to start from is the newer one");
    }
    return List.copyOf(new Differences(rados, header, from, to, wholeObjects).find(rados).values());
  }

  private static NavigableMap<Long, Allocation> ofParent(
      Rados rados, Parent parent, boolean wholeObjects) {
    ImageHeader header = HeaderObject.of(rados, parent.image()).read();
    ImageVersion version =
        header
            .snapshot(parent.snapshot())
            .orElseThrow(
                () -> RadosException.of(Errno.ENOENT, "the clone's parent snapshot is gone"))
            .version();
    return new Differences(rados, header, Optional.empty(), version, wholeObjects).find(rados);
  }

  private NavigableMap<Long, Allocation> find(Rados rados) {
    HeaderObject object = HeaderObject.of(rados, header.image());
    LongPredicate mayExist =
        mayExistIn(object, to)
            .or(from.map(older -> mayExistIn(object, older)).orElse(number -> false));
    ObjectWalk.over(
        layout,
        0,
        layout.objectCount(to.size()),
        ProgressListener.NONE,
        number ->
            (mayExist.test(number) ? clonesOf(number) : completedFuture(List.<ObjectClone>of()))
                .thenCompose(clones -> compare(number, clones)));
    return found;
  }

  private LongPredicate mayExistIn(HeaderObject object, ImageVersion version) {
    ObjectStates states = header.isMapped(version) ? View.load(object, header, version) : null;
    return number ->
        states == null || (number < states.count() && states.get(number) != ObjectState.ABSENT);
  }

  private CompletableFuture<List<ObjectClone>> clonesOf(long number) {
    return orIfMissing(data.query(header.dataObject(number), Operation::listClones), List.of());
  }

  private CompletableFuture<Boolean> compare(long number, List<ObjectClone> clones) {
    return from.map(older -> indexAt(older, number, clones))
        .orElseGet(() -> completedFuture(ABSENT))
        .thenCombine(
            indexAt(to, number, clones),
            (first, last) -> {
              report(number, clones, first, last);
              return true;
            });
  }

  /** Which of an object's states a version sees. Only the OSD knows since when the newest holds. */
  private CompletableFuture<Integer> indexAt(
      ImageVersion version, long number, List<ObjectClone> clones) {
    for (int i = 0; i < clones.size(); i++) {
      if (clones.get(i).id() == ObjectClone.HEAD) {
        int head = i;
        return version.snapshot() == ImageVersion.HEAD
            ? completedFuture(head)
            : orIfMissing(
                data.atSnapshot(version.snapshot())
                    .stat(header.dataObject(number))
                    .thenApply(stat -> head),
                ABSENT);
      }
      if (clones.get(i).snapshots().contains(version.snapshot())) {
        return completedFuture(i);
      }
    }
    return completedFuture(ABSENT);
  }

  private void report(long number, List<ObjectClone> clones, int first, int last) {
    if (first == last) {
      if (last == ABSENT && !inherited.isEmpty()) {
        reportInherited(number);
      }
      return;
    }
    long oldSize = first == ABSENT ? 0 : clones.get(first).size();
    long size = last == ABSENT ? 0 : clones.get(last).size();
    List<Extent> changed =
        first == ABSENT || last == ABSENT
            ? List.of(new Extent(0, Math.max(oldSize, size)))
            : unshared(clones.subList(first, last), Math.max(oldSize, size));
    if (wholeObjects && !changed.isEmpty()) {
      add(number, 0, layout.objectBytes(), last == ABSENT);
      return;
    }
    for (Extent extent : changed) {
      long end = extent.offset() + extent.length();
      add(number, extent.offset(), Math.min(end, size), false);
      add(number, Math.max(extent.offset(), size), end, true);
    }
  }

  /** The ranges below a size that any of these states does not share with the next. */
  private static List<Extent> unshared(List<ObjectClone> states, long size) {
    List<Extent> shared = List.of(new Extent(0, size));
    for (ObjectClone state : states) {
      shared = intersection(shared, state.overlap());
    }
    List<Extent> gaps = new ArrayList<>();
    long at = 0;
    for (Extent extent : shared) {
      gaps.add(new Extent(at, extent.offset() - at));
      at = extent.offset() + extent.length();
    }
    gaps.add(new Extent(at, size - at));
    gaps.removeIf(gap -> gap.length() == 0);
    return gaps;
  }

  /** Both lists are in order, and so is the result. */
  private static List<Extent> intersection(List<Extent> some, List<Extent> others) {
    List<Extent> both = new ArrayList<>();
    for (int i = 0, j = 0; i < some.size() && j < others.size(); ) {
      long start = Math.max(some.get(i).offset(), others.get(j).offset());
      long oneEnd = some.get(i).offset() + some.get(i).length();
      long otherEnd = others.get(j).offset() + others.get(j).length();
      if (start < Math.min(oneEnd, otherEnd)) {
        both.add(new Extent(start, Math.min(oneEnd, otherEnd) - start));
      }
      if (oneEnd < otherEnd) {
        i++;
      } else {
        j++;
      }
    }
    return both;
  }

  private void reportInherited(long number) {
    for (Piece piece : layout.piecesOfObject(number, layout.bytesBefore(number, to.overlap()))) {
      long start = piece.imageOffset();
      long end = start + piece.length();
      long firstKey = Objects.requireNonNullElse(inherited.floorKey(start), start);
      for (Allocation run : inherited.subMap(firstKey, end).values()) {
        put(Math.max(start, run.offset()), Math.min(end, run.end()), run.hole());
      }
    }
  }

  /** Adds a range of an object, as the runs of the image that it holds. */
  private void add(long number, long start, long end, boolean hole) {
    int limit = (int) Math.min(end, layout.bytesBefore(number, to.size()));
    for (Piece piece : layout.piecesOfObject(number, limit)) {
      long skipped = Math.max(0, start - piece.objectOffset());
      put(piece.imageOffset() + skipped, piece.imageOffset() + piece.length(), hole);
    }
  }

  private void put(long start, long end, boolean hole) {
    if (start < end) {
      found.put(start, new Allocation(start, end - start, hole));
    }
  }

  private static <T> CompletableFuture<T> orIfMissing(CompletableFuture<T> request, T instead) {
    return request.exceptionallyCompose(
        failure ->
            RadosException.is(failure, Errno.ENOENT)
                ? completedFuture(instead)
                : failedFuture(failure));
  }
}
