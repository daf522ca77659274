package io.lazuli.osd.peering;

import io.lazuli.osd.copy.Member;
import io.lazuli.osd.copy.PgCopy;
import io.lazuli.osd.copy.PgInfo;
import io.lazuli.osd.interval.PgInterval;
import io.lazuli.osd.log.LogSegment;
import io.lazuli.osd.log.PgLog;
import io.lazuli.osd.peer.PeeringMessages;
import io.lazuli.protocol.map.Epoch;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;

/** The last step of peering: every member takes the primary's log and says what it then lacks. */
final class Activation {
  private final PgInterval pg;
  private final List<Peer> peers = new ArrayList<>();
  private final Set<Member> awaited = new TreeSet<>();
  private final Consumer<List<Peer>> done;

  Activation(PgInterval pg, Consumer<List<Peer>> done) {
    this.pg = pg;
    this.done = done;
  }

  /** Starts once the primary's log ends as the authority's does. */
  void start(Authority authority, Map<Member, PeeringMessages.Notify> answers) {
    PgCopy copy = pg.copy();
    if (copy.log().contains(authority.tail())) {
      copy.merge(new LogSegment(authority.tail(), copy.log().head(), List.of()), pg.rollback());
    }
    // Too few to serve may still recover, but must not outrank copies that they have not heard.
    Epoch activated = pg.mapping().canServe() ? pg.since() : authority.info().lastActivated();
    copy.activate(activated, pg.self().osd());
    awaited.add(pg.self());
    answers.forEach(
        (member, answer) -> {
          if (!pg.mapping().includes(member)) {
            Divergence.rewindFor(copy, answer)
                .ifPresent(rewind -> pg.channels().sendOnce(member, rewind));
          } else if (!member.equals(pg.self())) {
            // A backfill target logs writes without their data, so it must not outrank the acting.
            boolean isActing = pg.mapping().acting().contains(member);
            invite(member, answer, isActing ? activated : authority.info().lastActivated());
          }
        });
    copy.whenDurable(pg.guard(() -> stored(pg.self())));
  }

  void onActivated(Member from, PeeringMessages.Activated answer) {
    for (Peer peer : peers) {
      if (peer.member().equals(from)) {
        peer.position(answer.info().backfill());
        peer.missing().putAll(answer.missing());
      }
    }
    if (answer.isLast()) {
      stored(from);
    }
  }

  Set<Member> awaited() {
    return awaited;
  }

  private void invite(Member member, PeeringMessages.Notify answer, Epoch activated) {
    PgInfo info = answer.info();
    PgLog log = pg.copy().log();
    boolean restart = !info.isReachedFrom(log.tail());
    LogSegment segment = log.segmentFor(restart ? log.tail() : info.lastUpdate());
    peers.add(new Peer(member, pg.mapping().acting().contains(member)));
    awaited.add(member);
    if (restart) {
      Divergence.rewindFor(pg.copy(), answer)
          .ifPresent(rewind -> pg.channels().send(member, rewind));
    }
    pg.channels()
        .send(
            member,
            new PeeringMessages.Activate(segment, activated, restart, pg.copy().milestones()));
  }

  private void stored(Member member) {
    if (awaited.remove(member) && awaited.isEmpty()) {
      done.accept(List.copyOf(peers));
    }
  }
}
