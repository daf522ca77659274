package io.lazuli.osd.heartbeat;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Decides from answered and unanswered pings which peers to report to the monitors, and when to
 * take a report back. It only ever accuses; the monitors weigh the reports of several OSDs.
 *
 * <p>Not thread-safe. Times are readings of one monotonic clock.
 */
public final class FailureDetector {
  /** Where verdicts go. Called from within the detector's methods. */
  public interface Reporter {
    /**
     * The peer has not answered for this long. Repeated while that lasts, as reports can be lost.
     */
    void silent(int osd, Duration silence);

    /**
     * Nothing listens at the peer's address: its process is gone, and no second opinion is needed.
     */
    void refused(int osd);

    /** A peer that was reported has answered after all. */
    void answered(int osd);
  }

  private static final class Peer {
    final long incarnation;
    long heardNanos;
    long reportedNanos;
    boolean reported;
    boolean refused;

    Peer(long incarnation, long nowNanos) {
      this.incarnation = incarnation;
      heardNanos = nowNanos;
    }
  }

  private final long intervalNanos;
  private final Reporter reporter;
  private final Map<Integer, Peer> peers = new TreeMap<>();
  private long lastTickNanos;

  /**
   * Starts with no peers.
   *
   * @param interval how often the caller pings and calls {@link #tick}
   */
  public FailureDetector(Duration interval, Reporter reporter, long nowNanos) {
    intervalNanos = interval.toNanos();
    this.reporter = reporter;
    lastTickNanos = nowNanos;
  }

  /**
   * Replaces the set of peers. A peer that has restarted starts with a clean record.
   *
   * @param incarnations for each peer, the epoch in which it came up
   */
  public void watch(Map<Integer, Long> incarnations, long nowNanos) {
    peers.keySet().retainAll(incarnations.keySet());
    incarnations.forEach(
        (osd, incarnation) -> {
          Peer known = peers.get(osd);
          if (known == null || known.incarnation != incarnation) {
            peers.put(osd, new Peer(incarnation, nowNanos));
          }
        });
  }

  public Set<Integer> peers() {
    return Set.copyOf(peers.keySet());
  }

  /** The peers that have left the last round of pings unanswered. Ask right after a tick. */
  public Set<Integer> silentPeers() {
    Set<Integer> silent = new HashSet<>(peers.keySet());
    silent.removeIf(
        osd -> lastTickNanos - requireNonNull(peers.get(osd)).heardNanos < intervalNanos * 3 / 2);
    return silent;
  }

  /** Notes an answer to a ping. Only answers count: they prove that both directions work. */
  public void heardFrom(int osd, long nowNanos) {
    Peer peer = peers.get(osd);
    if (peer == null) {
      return;
    }
    peer.heardNanos = nowNanos;
    peer.refused = false;
    if (peer.reported) {
      peer.reported = false;
      reporter.answered(osd);
    }
  }

  /** Notes that the address of this incarnation of a peer refused a connection. */
  public void connectionRefused(int osd, long incarnation, long nowNanos) {
    Peer peer = peers.get(osd);
    if (peer != null && peer.incarnation == incarnation && !peer.refused) {
      peer.refused = true;
      report(osd, peer, nowNanos);
    }
  }

  /** Reports the peers that have been silent for longer than {@code grace}. */
  public void tick(Duration grace, long nowNanos) {
    forgiveOwnPause(nowNanos);
    peers.forEach(
        (osd, peer) -> {
          boolean failed = peer.refused || nowNanos - peer.heardNanos > grace.toNanos();
          if (failed && (!peer.reported || nowNanos - peer.reportedNanos >= intervalNanos)) {
            report(osd, peer, nowNanos);
          }
        });
  }

  /**
   * Whether fewer than a third of the peers answer, not counting those that are plainly dead. The
   * fault is then more likely this OSD's, and it should not ask to be marked up again.
   */
  public boolean isCutOff() {
    long alive = peers.values().stream().filter(peer -> !peer.refused).count();
    long answering = peers.values().stream().filter(peer -> !peer.reported).count();
    return 3 * answering < alive;
  }

  /** While this process stood still it sent no pings, so that time is nobody else's silence. */
  private void forgiveOwnPause(long nowNanos) {
    long lateNanos = nowNanos - lastTickNanos - intervalNanos;
    lastTickNanos = nowNanos;
    if (lateNanos > intervalNanos) {
      for (Peer peer : peers.values()) {
        peer.heardNanos += Math.min(lateNanos, nowNanos - peer.heardNanos);
      }
    }
  }

  private void report(int osd, Peer peer, long nowNanos) {
    peer.reported = true;
    peer.reportedNanos = nowNanos;
    if (peer.refused) {
      reporter.refused(osd);
    } else {
      reporter.silent(osd, Duration.ofNanos(nowNanos - peer.heardNanos));
    }
  }
}
