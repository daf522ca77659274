package io.lazuli.osd.pg;

import static java.util.Objects.requireNonNull;

import io.lazuli.osd.copy.Member;
import io.lazuli.osd.host.ClientRequest;
import io.lazuli.osd.interval.PgInterval;
import io.lazuli.osd.peer.Body;
import io.lazuli.osd.peering.Peering;
import io.lazuli.osd.peering.Roster;
import io.lazuli.protocol.report.PgStats;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The primary. It peers, holding clients' requests meanwhile, and then becomes active. */
public final class Leader implements Role {
  private final PgInterval pg;
  private final List<ClientRequest> waiting = new ArrayList<>();
  private @Nullable Peering peering;
  private @Nullable ActivePrimary active;

  Leader(PgInterval pg) {
    this.pg = pg;
  }

  /** Null until peering is done. */
  public @Nullable ActivePrimary active() {
    return active;
  }

  /**
   * Takes a request over. One from before this OSD became primary is dropped: its client is about
   * to send all of its requests again, and this one must not overtake any of those. The same goes
   * for one that is abandoned.
   */
  public void onRequest(ClientRequest request) {
    if (request.message().epoch().isBefore(pg.copy().timeline().primarySince())
        || request.isAbandoned()) {
      request.drop();
    } else if (active == null || !active.serve(request)) {
      request.waitsFor(ClientRequest.Stage.PEERING);
      waiting.add(request);
    }
  }

  public PgStats stats() {
    return active != null ? PgReport.of(pg, active) : PgReport.of(pg, requireNonNull(peering));
  }

  /** The answer to {@code ceph pg query}. */
  public Map<String, Object> query() {
    return PgQuery.of(pg, stats(), peering, active);
  }

  @Override
  public void start() {
    peering = new Peering(pg, this::activate);
    peering.start();
  }

  @Override
  public void onMessage(Member from, Body body) {
    if (active != null) {
      active.onMessage(from, body);
    } else if (peering != null) {
      peering.onMessage(from, body);
    }
  }

  @Override
  public void onMap() {
    if (active != null) {
      active.onMap();
    } else if (peering != null) {
      peering.onMap();
    }
  }

  @Override
  public void onPeerReset(int osd) {
    if (active != null) {
      active.recovery().onPeerReset(osd);
    }
  }

  @Override
  public void tick() {
    ClientRequest.dropAbandoned(waiting);
    if (active != null) {
      active.tick();
    } else if (peering != null) {
      peering.tick();
    }
  }

  @Override
  public List<ClientRequest> close() {
    pg.shard().monitor().withdraw(pg.id());
    pg.copy().log().dropIndex();
    if (active != null) {
      waiting.addAll(0, active.close());
    }
    return waiting;
  }

  private void activate(Roster roster) {
    peering = null;
    active = new ActivePrimary(pg, roster);
    active.start();
    List<ClientRequest> held = List.copyOf(waiting);
    waiting.clear();
    held.forEach(this::onRequest);
  }
}
