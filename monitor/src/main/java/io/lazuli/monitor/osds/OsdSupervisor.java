package io.lazuli.monitor.osds;

import io.lazuli.monitor.live.ClusterView;
import io.lazuli.monitor.settings.MonitorSettings;
import io.lazuli.monitor.state.Draft;
import io.lazuli.protocol.map.ClusterFlag;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdFlag;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.Placement;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.report.BootRefused;
import io.lazuli.protocol.report.MarkMeDown;
import io.lazuli.protocol.report.OsdAlive;
import io.lazuli.protocol.report.OsdBoot;
import io.lazuli.protocol.report.OsdFailure;
import io.lazuli.protocol.report.OsdReport;
import io.lazuli.protocol.report.OsdRequest;
import io.lazuli.protocol.report.PgTempRequest;
import io.lazuli.protocol.report.WholeReportWanted;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.LongSupplier;

/** Answers the OSDs' requests and watches over them, for one leader's term and on its thread. */
public final class OsdSupervisor {
  /** Keeps one epoch's increment within the limit on a change; the rest is asked for again. */
  private static final int MAX_TEMP_SETS_PER_REQUEST = 1000;

  private final LongSupplier clock;
  private final PortProbe probe;
  private final Runnable wakeLeader;
  private final FailureReports failures;
  private final Set<Integer> probing = ConcurrentHashMap.newKeySet();
  private final Queue<OsdInfo> foundDead = new ConcurrentLinkedQueue<>();
  private final Map<Integer, Long> downSinceNanos = new HashMap<>();

  /**
   * Starts without suspicions.
   *
   * @param wakeLeader called on any thread to have {@link #settleFailures} called soon
   */
  public OsdSupervisor(LongSupplier clock, PortProbe probe, Runnable wakeLeader) {
    this.clock = clock;
    this.probe = probe;
    this.wakeLeader = wakeLeader;
    this.failures = new FailureReports(clock);
  }

  /**
   * Marks a restarted OSD's earlier run dead.
   *
   * @return whether the draft must be committed before {@link #handle} can admit the OSD, since its
   *     PGs peer again only if they see it down for one epoch
   */
  public boolean retireEarlierRun(OsdBoot boot, Draft draft) {
    Optional<OsdInfo> known = draft.map().osd(boot.osd());
    if (known.isEmpty()
        || isAdmitted(boot, draft)
        || OsdRegistrar.objection(boot, draft).isPresent()) {
      return false;
    }
    draft.map().markDead(boot.osd());
    return draft.base().osdMap().isUp(boot.osd());
  }

  /** Drafts what a request calls for, and returns the messages for its sender. */
  public List<Message> handle(OsdRequest request, ClusterView view, Draft draft) {
    if (request instanceof OsdBoot boot) {
      return boot(boot, view, draft);
    }
    if (request instanceof OsdReport report
        && view.map().isRunning(report.osd(), report.upFrom())) {
      return take(report, view);
    }
    if (request instanceof OsdAlive alive && view.map().isRunning(alive.osd(), alive.upFrom())) {
      confirmAlive(alive, view.map(), draft);
    } else if (request instanceof OsdFailure failure) {
      noteFailure(failure, view.map());
    } else if (request instanceof MarkMeDown farewell) {
      stop(farewell, draft);
    } else if (request instanceof PgTempRequest wish) {
      setTemporarySets(wish, view.map(), draft);
    }
    return List.of();
  }

  /** Checks in the background whether an OSD's process is gone. */
  public void suspect(int id, OsdMap map) {
    map.osd(id).filter(osd -> !osd.isDead() && probing.add(id)).ifPresent(this::probe);
  }

  /** Marks down whatever probes and reports have convicted. */
  public void settleFailures(ClusterView view, Draft draft) {
    Map<Integer, String> verdicts = failures.verdicts(view.map(), view.stats());
    // The probe of a killed OSD ends in a moment, and "dead" spares its PGs the wait for its
    // leases.
    verdicts
        .keySet()
        .removeIf(id -> probing.contains(id) && !FailureReports.isSilent(id, view.stats()));
    for (OsdInfo dead = foundDead.poll(); dead != null; dead = foundDead.poll()) {
      markDead(dead, view.map(), draft);
    }
    verdicts.forEach((osd, reason) -> markDown(osd, reason, view, draft));
  }

  /** Runs once a second. */
  public void tick(ClusterView view, Draft draft) {
    Duration timeout = view.config().get(MonitorSettings.MON_OSD_REPORT_TIMEOUT);
    downSinceNanos.keySet().removeIf(id -> view.map().isUp(id) || !view.map().isIn(id));
    for (OsdInfo osd : view.map().osds()) {
      Duration silence = view.stats().silenceOf(osd.id());
      if (!osd.isUp()) {
        markOutIfOverdue(osd, view, draft);
      } else if (silence.compareTo(timeout) > 0) {
        markDown(osd.id(), "it has not reported for " + silence.toSeconds() + " s", view, draft);
      } else if (FailureReports.isSilent(osd.id(), view.stats())) {
        suspect(osd.id(), view.map());
      }
    }
  }

  private List<Message> boot(OsdBoot boot, ClusterView view, Draft draft) {
    Optional<String> objection = OsdRegistrar.objection(boot, draft);
    if (objection.isPresent()) {
      String refusal = "osd." + boot.osd() + " cannot join: " + objection.get();
      // The OSD exits at this, so it takes a commit, which a deposed leader cannot make.
      draft.info(refusal);
      return List.of(new BootRefused(refusal));
    }
    boolean isHeld =
        view.map().has(ClusterFlag.NOUP)
            || view.map().osd(boot.osd()).filter(osd -> osd.has(OsdFlag.NOUP)).isPresent()
            || !view.live().flaps().holdOf(boot.osd()).isZero();
    if (!isHeld && !isAdmitted(boot, draft)) {
      OsdRegistrar.admit(boot, draft, view.config());
      view.stats().heardFrom(boot.osd());
    }
    return List.of();
  }

  private static boolean isAdmitted(OsdBoot boot, Draft draft) {
    return draft
        .map()
        .osd(boot.osd())
        .filter(osd -> osd.isUp() && osd.address().equals(boot.address()))
        .isPresent();
  }

  private static void confirmAlive(OsdAlive alive, OsdMap map, Draft draft) {
    if (map.osd(alive.osd()).orElseThrow().upThru().isBefore(alive.wanted())) {
      draft.map().upThru(alive.osd(), Epoch.min(alive.wanted(), map.epoch()));
    }
  }

  private static List<Message> take(OsdReport report, ClusterView view) {
    view.stats().accept(report, view.map());
    return view.stats().isComplete(report.osd())
        ? List.copyOf(view.live().scrubs().takeFor(report.osd(), view.stats(), view.map()))
        : List.of(new WholeReportWanted());
  }

  private void noteFailure(OsdFailure report, OsdMap map) {
    if (report.osd() != report.target() && map.isRunning(report.target(), report.targetUpFrom())) {
      failures.note(report);
    }
    if (report.kind() == OsdFailure.Kind.REFUSED) {
      suspect(report.target(), map);
    }
  }

  private static void stop(MarkMeDown farewell, Draft draft) {
    int id = farewell.osd();
    OsdInfo osd =
        draft.map().osd(id).filter(it -> it.upFrom().equals(farewell.upFrom())).orElse(null);
    if (osd != null && !osd.isDead()) {
      draft.map().markDead(id);
      draft.info("osd." + id + " has stopped: " + farewell.reason());
    }
    if (osd != null
        && osd.isIn()
        && farewell.deviceFailed()
        && !forbids(draft.base().osdMap(), osd, ClusterFlag.NOOUT, OsdFlag.NOOUT)) {
      markOut(id, "its device failed", draft);
    }
  }

  private static void setTemporarySets(PgTempRequest request, OsdMap map, Draft draft) {
    request.wanted().entrySet().stream()
        .filter(wish -> map.placement(wish.getKey()).primary() == request.osd())
        .filter(
            wish ->
                isPlausible(
                    wish.getValue(),
                    map.pool(wish.getKey().pool()).orElseThrow(),
                    request.epoch(),
                    map))
        .filter(wish -> !wish.getValue().equals(map.override(wish.getKey()).temp()))
        .limit(MAX_TEMP_SETS_PER_REQUEST)
        .forEach(wish -> draft.map().pgTemp(wish.getKey(), wish.getValue()));
  }

  private static boolean isPlausible(List<Integer> acting, Pool pool, Epoch askedIn, OsdMap map) {
    List<Integer> members = acting.stream().filter(osd -> osd != Placement.NONE).toList();
    boolean hasShape =
        pool.isErasure()
            ? acting.isEmpty() || acting.size() == pool.size()
            : Set.copyOf(members).size() == acting.size() && acting.size() <= Pool.MAX_SIZE;
    return hasShape
        && askedIn.isAtLeast(pool.createdIn())
        && members.stream().allMatch(osd -> map.osd(osd).isPresent());
  }

  private void probe(OsdInfo osd) {
    var unused =
        probe
            .isRefused(osd.address().socket())
            .whenComplete(
                (refused, failure) -> {
                  if (Objects.equals(refused, true)) {
                    foundDead.add(osd);
                  }
                  probing.remove(osd.id());
                  wakeLeader.run();
                });
  }

  private static void markDead(OsdInfo probed, OsdMap map, Draft draft) {
    Optional<OsdInfo> sameRun =
        draft
            .map()
            .osd(probed.id())
            .filter(osd -> osd.upFrom().equals(probed.upFrom()) && !osd.isDead());
    if (sameRun.isPresent() && !forbids(map, sameRun.get(), ClusterFlag.NODOWN, OsdFlag.NODOWN)) {
      draft.map().markDead(probed.id());
      draft.info("osd." + probed.id() + " failed: its port refuses connections");
    }
  }

  private void markDown(int id, String reason, ClusterView view, Draft draft) {
    OsdInfo osd = draft.map().osd(id).orElseThrow();
    if (osd.isUp() && !forbids(view.map(), osd, ClusterFlag.NODOWN, OsdFlag.NODOWN)) {
      draft.map().markDown(id);
      draft.info("osd." + id + " failed: " + reason);
      view.live().flaps().noteFlap(id);
      suspect(id, view.map());
    }
  }

  private void markOutIfOverdue(OsdInfo osd, ClusterView view, Draft draft) {
    if (!osd.isIn()) {
      return;
    }
    Duration interval = view.config().get(MonitorSettings.MON_OSD_DOWN_OUT_INTERVAL);
    long now = clock.getAsLong();
    Duration down = Duration.ofNanos(now - downSinceNanos.computeIfAbsent(osd.id(), id -> now));
    if (interval.isZero()
        || down.compareTo(interval) < 0
        || forbids(view.map(), osd, ClusterFlag.NOOUT, OsdFlag.NOOUT)) {
      return;
    }
    List<OsdInfo> all = view.map().osds();
    long in =
        all.stream().filter(other -> draft.map().osd(other.id()).orElseThrow().isIn()).count();
    if (in >= all.size() * view.config().get(MonitorSettings.MON_OSD_MIN_IN_RATIO)) {
      markOut(osd.id(), "it has been down for " + down.toSeconds() + " s", draft);
    }
  }

  private static void markOut(int id, String reason, Draft draft) {
    draft.map().markOut(id).updateOsd(id, osd -> osd.withFlag(OsdFlag.AUTOOUT, true));
    draft.info("marking osd." + id + " out: " + reason);
  }

  private static boolean forbids(OsdMap map, OsdInfo osd, ClusterFlag forAll, OsdFlag forOne) {
    return map.has(forAll) || osd.has(forOne);
  }
}
