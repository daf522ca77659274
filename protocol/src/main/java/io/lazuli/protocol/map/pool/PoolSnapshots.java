package io.lazuli.protocol.map.pool;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * The snapshots of a pool. Ids are handed out as in Ceph, where a removal uses one up too.
 *
 * @param sequence the highest id handed out
 * @param named the pool snapshots that exist, oldest first; self-managed ones are not listed
 * @param removed every id that will never name a snapshot again. It only grows, yet has at most one
 *     range more than there are live snapshots, so an OSD needs no history to know what to trim
 */
public record PoolSnapshots(long sequence, List<Snapshot> named, SnapIdSet removed) {
  public static final PoolSnapshots NONE = new PoolSnapshots(0, List.of(), SnapIdSet.EMPTY);

  /** A snapshot of a whole pool. */
  public record Snapshot(long id, String name, Instant created) {}

  public PoolSnapshots {
    named = named.stream().sorted(Comparator.comparingLong(Snapshot::id)).toList();
  }

  public Optional<Snapshot> find(String name) {
    return named.stream().filter(snapshot -> snapshot.name().equals(name)).findFirst();
  }

  public Optional<Snapshot> find(long id) {
    return named.stream().filter(snapshot -> snapshot.id() == id).findFirst();
  }

  /** The ids of the pool snapshots as a write's snapshot context lists them. */
  public List<Long> idsNewestFirst() {
    return named.stream().map(Snapshot::id).sorted(Comparator.reverseOrder()).toList();
  }

  /** With a new pool snapshot, whose id is the new sequence. */
  public PoolSnapshots withNamed(String name, Instant now) {
    List<Snapshot> more = new ArrayList<>(named);
    more.add(new Snapshot(sequence + 1, name, now));
    return new PoolSnapshots(sequence + 1, more, removed);
  }

  /** With a new self-managed snapshot, whose id is the new sequence. The first is 2. */
  public PoolSnapshots withSelfManaged() {
    return new PoolSnapshots(Math.max(sequence, 1) + 1, named, removed);
  }

  /** Without a snapshot of either kind. */
  public PoolSnapshots without(long id) {
    List<Snapshot> rest = named.stream().filter(snapshot -> snapshot.id() != id).toList();
    return new PoolSnapshots(sequence + 1, rest, removed.with(id).with(sequence + 1));
  }
}
