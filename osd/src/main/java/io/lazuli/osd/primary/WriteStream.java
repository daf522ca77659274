package io.lazuli.osd.primary;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.Transaction;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.copy.Missing;
import io.lazuli.osd.copy.PgCopy;
import io.lazuli.osd.interval.PgInterval;
import io.lazuli.osd.log.LogEntry;
import io.lazuli.osd.log.Version;
import io.lazuli.osd.peer.PackedTransaction;
import io.lazuli.osd.peer.ReplicationMessages;
import io.lazuli.osd.peering.Peer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An active primary's log on its way to the members. Entries go out as they are made, without
 * waiting for earlier ones, and one is settled when every member has committed it.
 */
public final class WriteStream {
  private record Waiter(long counter, long order, Runnable action) {}

  private final PgInterval pg;
  private final PgCopy copy;
  private final List<Peer> peers;
  private final Runnable onSettled;
  private final long[] peerCommitted;
  private final PriorityQueue<Waiter> waiters =
      new PriorityQueue<>(
          Comparator.comparingLong(Waiter::counter).thenComparingLong(Waiter::order));
  private long waitersSoFar;
  private long ownCommitted;
  private long settled;
  private long announced = -1;
  private long settledAtLastTick;

  /** Starts after activation, with which all members committed the whole log. */
  public WriteStream(PgInterval pg, List<Peer> peers, Runnable onSettled) {
    this.pg = pg;
    this.copy = pg.copy();
    this.peers = peers;
    this.onSettled = onSettled;
    this.ownCommitted = copy.log().head().counter();
    this.peerCommitted = new long[peers.size()];
    Arrays.fill(peerCommitted, ownCommitted);

    this.settled = ownCommitted;
  }

  public Version nextVersion() {
    return new Version(pg.map().epoch(), copy.nextCounter());
  }

  public boolean hasRoom() {
    return copy.nextCounter() - settled <= pg.settings().writeWindow();
  }

  public boolean isSettled(long counter) {
    return counter <= settled;
  }

  /** Runs an action once an entry is settled; at once if it is. */
  public void whenSettled(long counter, Runnable action) {
    if (isSettled(counter)) {
      action.run();
    } else {
      waiters.add(new Waiter(counter, waitersSoFar++, action));
    }
  }

  /** Runs an action once all entries so far are settled. */
  public void whenQuiet(Runnable action) {
    whenSettled(copy.log().head().counter(), action);
  }

  /**
   * Submits a write here and sends it to the members, taking the transactions over. The local store
   * goes first, so that a write which it refuses never enters any log.
   *
   * @throws StoreException if the local store refuses it; then nothing has changed
   */
  public void write(LogEntry entry, Map<Integer, Transaction> byShard) {
    ObjectId head = requireNonNull(entry.change()).object();
    byte[] encoded = entry.encode();
    @Nullable PackedTransaction[] packed = new PackedTransaction[peers.size()];
    try {
      pack(head, byShard, packed);
      copy.append(entry, encoded, requireNonNull(byShard.get(pg.self().shard())), own(entry));
    } catch (StoreException e) {
      Stream.of(packed).filter(Objects::nonNull).forEach(unsent -> unsent.payload().release());
      throw e;
    } finally {
      byShard.values().forEach(Transaction::close);
    }
    for (int i = 0; i < packed.length; i++) {
      send(peers.get(i), encoded, packed[i]);
    }
  }

  /** Logs an entry without a write. If it has a change, every member then lacks the object. */
  public void log(LogEntry entry) {
    byte[] encoded = entry.encode();
    copy.appendUnapplied(entry, encoded, own(entry));
    LogEntry.Change change = entry.change();
    for (Peer peer : peers) {
      if (change != null && peer.position().covers(change.object())) {
        Missing item = Missing.of(change, peer.member().shard());
        peer.missing().merge(change.object(), item, Missing::then);
      }
      send(peer, encoded, null);
    }
  }

  public void onCommitted(Member from, long counter) {
    for (int i = 0; i < peerCommitted.length; i++) {
      if (peers.get(i).member().equals(from)) {
        peerCommitted[i] = counter;
      }
    }
    advance();
  }

  /** Tells the members how far the log is settled, and the PG's milestones. */
  public void announce() {
    announced = settled;
    // Among too few to serve, the agreed log may yet give way to that of an absent copy.
    long certain = pg.mapping().canServe() ? settled : 0;
    pg.settle(certain);
    copy.freeSettled();
    for (Peer peer : peers) {
      pg.channels()
          .send(peer.member(), new ReplicationMessages.Progress(certain, copy.milestones()));
    }
  }

  /** When writes have stopped, lets the members free what they kept to undo the last ones. */
  public void tick() {
    if (pg.rollback() != null && announced < settled && settled == settledAtLastTick) {
      announce();
    }
    settledAtLastTick = settled;
  }

  private void pack(
      ObjectId head, Map<Integer, Transaction> byShard, @Nullable PackedTransaction[] packed) {
    Transaction last = null;
    PackedTransaction lastPacked = null;
    for (int i = 0; i < packed.length; i++) {
      Peer peer = peers.get(i);
      if (peer.position().covers(head)) {
        Transaction transaction = requireNonNull(byShard.get(peer.member().shard()));
        if (lastPacked != null && transaction.equals(last)) {
          lastPacked.payload().retain();
        } else {
          last = transaction;
          lastPacked = PackedTransaction.of(transaction);
        }
        packed[i] = lastPacked;
      }
    }
  }

  private void send(Peer peer, byte[] entry, @Nullable PackedTransaction change) {
    announced = settled;
    pg.channels()
        .send(peer.member(), new ReplicationMessages.Write(Bytes.wrap(entry), change, settled));
  }

  private Runnable own(LogEntry entry) {
    long counter = entry.version().counter();
    return () -> {
      if (!pg.isOver()) {
        ownCommitted = counter;
        advance();
      }
    };
  }

  private void advance() {
    long everywhere = ownCommitted;
    for (long committed : peerCommitted) {
      everywhere = Math.min(everywhere, committed);
    }
    if (everywhere > settled) {
      settled = everywhere;
      while (!waiters.isEmpty() && waiters.element().counter <= settled) {
        waiters.remove().action.run();
      }
      onSettled.run();
      pg.settle(settled);
    }
  }
}
