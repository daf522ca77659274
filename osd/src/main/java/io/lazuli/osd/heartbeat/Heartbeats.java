package io.lazuli.osd.heartbeat;

import io.lazuli.osd.links.PeerLinks;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.message.OsdMapMessage;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageTypes;
import io.lazuli.protocol.messenger.CloseReason;
import io.lazuli.protocol.report.OsdFailure;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Pings peers and reports those that fail. Used on one thread, its executor's. */
public final class Heartbeats {
  public static final Duration INTERVAL = Duration.ofSeconds(1);

  /** A dying process may still accept the first new connection; the second is refused. */
  private static final Duration SECOND_TRY = Duration.ofMillis(60);

  private final int self;
  private final ScheduledExecutorService executor;
  private final Consumer<OsdFailure> reports;
  private final Consumer<OsdMapMessage> sharedMaps;
  private final FailureDetector detector;
  private final PeerLinks links;
  private final Set<Integer> partners = new HashSet<>();
  private volatile Set<Integer> silent = Set.of();
  private OsdMap map;

  /**
   * The owner calls {@link #tick} every {@link #INTERVAL}.
   *
   * @param sharedMaps takes the maps that a peer sends when a ping shows this OSD to be behind
   */
  public Heartbeats(
      int self,
      PeerLinks.Dialer dialer,
      ScheduledExecutorService executor,
      Consumer<OsdFailure> reports,
      Consumer<OsdMapMessage> sharedMaps,
      OsdMap map) {
    this.self = self;
    this.executor = executor;
    this.reports = reports;
    this.sharedMaps = sharedMaps;
    this.map = map;
    detector = new FailureDetector(INTERVAL, new Reports(), System.nanoTime());
    MessageTypes replies = MessageTypes.of(Heartbeat.TYPE, OsdMapMessage.TYPE);
    links = new PeerLinks(dialer, replies, executor, System::nanoTime, new Replies(), map);
  }

  public void onMap(OsdMap newer) {
    map = newer;
    links.onMap(newer);
    partners.removeIf(osd -> !newer.isUp(osd));
    choosePeers();
  }

  /** Has a peer watched from now on, because a PG exchanges messages with it. */
  public void addPartner(int osd) {
    if (partners.add(osd)) {
      choosePeers();
    }
  }

  public void tick(Duration grace) {
    detector.peers().forEach(this::ping);
    detector.tick(grace, System.nanoTime());
    silent = detector.silentPeers();
  }

  /** Whether a peer has stopped answering, which is long before it is reported. For any thread. */
  public boolean isSilent(int osd) {
    return silent.contains(osd);
  }

  /** See {@link FailureDetector#isCutOff}. */
  public boolean isCutOff() {
    return detector.isCutOff();
  }

  /** Pings new peers at once: only an open connection shows the moment at which a process dies. */
  private void choosePeers() {
    Set<Integer> before = detector.peers();
    detector.watch(HeartbeatPeers.choose(map, self, partners), System.nanoTime());
    detector.peers().stream().filter(osd -> !before.contains(osd)).forEach(this::ping);
  }

  private void ping(int osd) {
    links.send(osd, new Heartbeat(map.epoch()));
  }

  private final class Replies implements PeerLinks.Listener {
    @Override
    public void received(int osd, Message message) {
      if (message instanceof OsdMapMessage maps) {
        sharedMaps.accept(maps);
      } else {
        detector.heardFrom(osd, System.nanoTime());
      }
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // The next tick pings in any case.
    public void lost(int osd, Epoch upFrom, CloseReason reason) {
      if (reason.kind() == CloseReason.Kind.REFUSED) {
        detector.connectionRefused(osd, upFrom.value(), System.nanoTime());
      } else if (reason.kind() == CloseReason.Kind.RESET) {
        ping(osd);
        executor.schedule(() -> ping(osd), SECOND_TRY.toNanos(), TimeUnit.NANOSECONDS);
      }
    }
  }

  private final class Reports implements FailureDetector.Reporter {
    @Override
    public void silent(int osd, Duration silence) {
      report(osd, OsdFailure.Kind.SILENT, silence);
    }

    @Override
    public void refused(int osd) {
      report(osd, OsdFailure.Kind.REFUSED, Duration.ZERO);
    }

    @Override
    public void answered(int osd) {
      report(osd, OsdFailure.Kind.RECOVERED, Duration.ZERO);
    }

    private void report(int osd, OsdFailure.Kind kind, Duration silence) {
      map.osd(osd)
          .ifPresent(
              peer -> reports.accept(new OsdFailure(self, osd, peer.upFrom(), kind, silence)));
    }
  }
}
