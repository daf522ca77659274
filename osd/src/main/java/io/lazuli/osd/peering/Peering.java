package io.lazuli.osd.peering;

import static java.util.Objects.requireNonNull;

import io.lazuli.osd.copy.Member;
import io.lazuli.osd.copy.PgInfo;
import io.lazuli.osd.interval.PgInterval;
import io.lazuli.osd.log.LogSegment;
import io.lazuli.osd.log.Version;
import io.lazuli.osd.peer.Body;
import io.lazuli.osd.peer.PeeringMessages;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdInfo;
import java.time.Duration;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A new primary's way to an agreed log. It only gathers facts; after each new one {@link #review}
 * goes through all conditions from the first, so no order of events needs a transition of its own.
 * Every request is repeated until its answer is among the facts.
 */
public final class Peering {
  private static final long REPEAT_NANOS = Duration.ofMillis(500).toNanos();

  /** The first condition that does not hold yet, in the order in which they are checked. */
  public enum Step {
    /** What this copy wrote earlier must be durable before it is offered as a fact. */
    FLUSH,
    GET_INFO,
    /** An interval that may have acknowledged writes has too few members up. */
    DOWN,
    /** No usable copies are known to have all acknowledged writes. */
    INCOMPLETE,
    WAIT_ACTING_CHANGE,
    GET_LOG,
    WAIT_UP_THRU,
    WAIT_LEASE,
    ACTIVATING
  }

  private final PgInterval pg;
  private final Consumer<Roster> peered;
  private final Map<Member, PeeringMessages.Notify> answers = new TreeMap<>();
  private final Map<Integer, Long> leaseEndNanos = new TreeMap<>();
  private final Set<Member> asked = new HashSet<>();
  private final Activation activation;
  private Step step = Step.FLUSH;
  private Set<Integer> blockedBy = Set.of();
  private @Nullable Member logSource;
  private @Nullable List<Integer> actingRequested;
  private long repeatedNanos;

  public Peering(PgInterval pg, Consumer<Roster> peered) {
    this.pg = pg;
    this.peered = peered;
    this.activation = new Activation(pg, this::activated);
  }

  public void start() {
    repeatedNanos = pg.nanoTime();
    pg.copy()
        .whenDurable(
            pg.guard(
                () -> {
                  step = Step.GET_INFO;
                  note(pg.self(), pg.describeCopy());
                  review();
                }));
  }

  public Step step() {
    return step;
  }

  /** The OSDs that the current step waits for. */
  public Set<Integer> blockedBy() {
    return step == Step.ACTIVATING ? osdsOf(activation.awaited()) : blockedBy;
  }

  /** What each copy that has answered said of itself. */
  public Map<Member, PgInfo> infos() {
    Map<Member, PgInfo> infos = new TreeMap<>();
    answers.forEach(
        (member, answer) -> {
          if (answer.hasCopy()) {
            infos.put(member, answer.info());
          }
        });
    infos.put(pg.self(), pg.copy().info());
    return infos;
  }

  public void onMessage(Member from, Body body) {
    if (body instanceof PeeringMessages.Notify answer) {
      note(from, answer);
      review();
    } else if (body instanceof PeeringMessages.Log log) {
      if (step == Step.GET_LOG && from.equals(logSource)) {
        adopt(log.segment());
      }
    } else if (body instanceof PeeringMessages.Activated answer) {
      activation.onActivated(from, answer);
    }
  }

  /** A map within the interval, in which an OSD outside the PG's sets may have come or gone. */
  public void onMap() {
    answers.keySet().removeIf(member -> !pg.map().isUp(member.osd()));
    asked.removeIf(member -> !pg.map().isUp(member.osd()));
    review();
  }

  public void tick() {
    if (pg.nanoTime() - repeatedNanos >= REPEAT_NANOS) {
      repeatedNanos = pg.nanoTime();
      asked.clear();
      logSource = null;
      actingRequested = null;
      review();
    }
  }

  private void note(Member from, PeeringMessages.Notify answer) {
    if (!pg.map().isUp(from.osd())) {
      return;
    }
    answers.put(from, answer);
    pg.copy().learn(answer.info().milestones());
    if (answer.leaseHolder() >= 0 && answer.leaseNanos() > 0) {
      long end = pg.nanoTime() + answer.leaseNanos();
      leaseEndNanos.merge(answer.leaseHolder(), end, (a, b) -> a - b > 0 ? a : b);
    }
  }

  private void review() {
    if (step == Step.FLUSH || step == Step.ACTIVATING) {
      return;
    }
    blockedBy = Set.of();
    PriorSet prior = PriorSet.of(pg.copy().timeline(), pg.map(), pg.redundancy());
    if (!hasHeardFrom(prior.toAsk())) {
      return;
    }
    if (!prior.blockedBy().isEmpty()) {
      step = Step.DOWN;
      blockedBy = prior.blockedBy();
      return;
    }
    Map<Member, PgInfo> infos = infos();
    Epoch lastStarted = prior.hasLostInterval() ? Epoch.ZERO : pg.copy().milestones().lastStarted();
    Authority authority =
        Authority.among(infos, lastStarted, pg.redundancy(), pg.self()).orElse(null);
    if (authority == null) {
      becomeIncomplete();
    } else if (hasActingSet(authority, infos)
        && hasLogOf(authority)
        && isKnownAlive()
        && haveLeasesEnded()) {
      step = Step.ACTIVATING;
      activation.start(authority, answers);
    }
  }

  private boolean hasHeardFrom(Set<Member> toAsk) {
    Set<Member> silent = new TreeSet<>();
    for (Member member : toAsk) {
      if (!answers.containsKey(member)) {
        silent.add(member);
        if (asked.add(member)) {
          pg.channels().sendOnce(member, new PeeringMessages.Query(pg.copy().timeline()));
        }
      }
    }
    if (!silent.isEmpty()) {
      step = Step.GET_INFO;
      blockedBy = osdsOf(silent);
    }
    return silent.isEmpty();
  }

  private boolean hasActingSet(Authority authority, Map<Member, PgInfo> infos) {
    Set<Member> usable = new HashSet<>(infos.keySet());
    usable.removeIf(member -> !authority.reaches(requireNonNull(infos.get(member))));
    ActingChoice choice = ActingChoice.of(pg.mapping(), usable);
    if (!pg.redundancy().isRecoverable(choice.members())) {
      becomeIncomplete();
      return false;
    }
    if (!choice.isInForce()) {
      step = Step.WAIT_ACTING_CHANGE;
      if (!choice.request().equals(actingRequested)) {
        actingRequested = choice.request();
        pg.shard().monitor().wantActing(pg.id(), actingRequested);
      }
    }
    return choice.isInForce();
  }

  private boolean hasLogOf(Authority authority) {
    Version head = pg.copy().log().head();
    if (head.equals(authority.info().lastUpdate())) {
      return true;
    }
    step = Step.GET_LOG;
    blockedBy = Set.of(authority.member().osd());
    if (!authority.member().equals(logSource)) {
      logSource = authority.member();
      pg.channels().sendOnce(logSource, new PeeringMessages.GetLog(head));
    }
    return false;
  }

  private void adopt(LogSegment segment) {
    logSource = null;
    if (!pg.copy().merge(segment, pg.rollback()) && segment.base().equals(segment.tail())) {
      // Only after a history was declared lost. This copy must be backfilled like any other.
      pg.copy().restartBackfill(segment, pg.rollback());
    }
    review();
  }

  /** Later primaries ignore an interval unless the map shows that its primary lived to see it. */
  private boolean isKnownAlive() {
    Epoch upThru = pg.map().osd(pg.self().osd()).orElseThrow().upThru();
    if (!pg.mapping().canServe() || upThru.isAtLeast(pg.since())) {
      return true;
    }
    step = Step.WAIT_UP_THRU;
    pg.shard().monitor().wantUpThru();
    return false;
  }

  /** A holder that has answered has left its interval, and one that is dead serves nobody. */
  private boolean haveLeasesEnded() {
    long now = pg.nanoTime();
    Set<Integer> answered = osdsOf(answers.keySet());
    leaseEndNanos
        .entrySet()
        .removeIf(
            lease ->
                lease.getValue() - now <= 0
                    || answered.contains(lease.getKey())
                    || pg.map().osd(lease.getKey()).filter(OsdInfo::isDead).isPresent());
    if (leaseEndNanos.isEmpty()) {
      return true;
    }
    step = Step.WAIT_LEASE;
    blockedBy = Set.copyOf(leaseEndNanos.keySet());
    long waitNanos = leaseEndNanos.values().iterator().next() - now;
    pg.schedule(Duration.ofNanos(waitNanos), this::review);
    return false;
  }

  private void becomeIncomplete() {
    step = Step.INCOMPLETE;
    Set<Integer> down = new TreeSet<>();
    pg.copy().timeline().past().forEach(interval -> down.addAll(osdsOf(interval.acting())));
    down.removeIf(pg.map()::isUp);
    blockedBy = down;
  }

  private void activated(List<Peer> peers) {
    Map<Member, PgInfo> strays = infos();
    strays.keySet().removeIf(pg.mapping()::includes);
    peered.accept(new Roster(peers, strays));
  }

  private static Set<Integer> osdsOf(Collection<Member> members) {
    Set<Integer> osds = new TreeSet<>();
    members.forEach(member -> osds.add(member.osd()));
    return osds;
  }
}
