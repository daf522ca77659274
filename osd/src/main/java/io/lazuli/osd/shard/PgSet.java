package io.lazuli.osd.shard;

import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.copy.Mapping;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.copy.Missing;
import io.lazuli.osd.copy.Timeline;
import io.lazuli.osd.host.ClientRequest;
import io.lazuli.osd.host.Demand;
import io.lazuli.osd.host.PgSettings;
import io.lazuli.osd.host.PgShard;
import io.lazuli.osd.host.ShardHost;
import io.lazuli.osd.interval.ShardContext;
import io.lazuli.osd.peer.Body;
import io.lazuli.osd.peer.PeerMessage;
import io.lazuli.osd.peer.PeeringMessages;
import io.lazuli.osd.peer.RecoveryMessages;
import io.lazuli.osd.peer.ShardData;
import io.lazuli.osd.pg.ActivePrimary;
import io.lazuli.osd.pg.Leader;
import io.lazuli.osd.pg.Pg;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.op.OsdOpRequest;
import io.lazuli.protocol.op.RequestFlags;
import io.lazuli.protocol.report.PgStats;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Predicate;

/** The PGs of one thread. */
public final class PgSet implements PgShard {
  private final ShardHost host;
  private final ShardContext shard;
  private final PgTable table;
  private final PgFounder founder;

  /** These came with a newer epoch than the shard's. */
  private final List<ClientRequest> earlyRequests = new ArrayList<>();

  private final List<PeerMessage> earlyMessages = new ArrayList<>();

  /** For PGs that this OSD should lead and has no copy of yet. */
  private final List<ClientRequest> homelessRequests = new ArrayList<>();

  private boolean isUp;
  private boolean isClosed;

  private PgSet(ShardHost host, PgSettings settings, OsdMap map, Predicate<PgId> isOurs) {
    this.host = host;
    this.shard = new ShardContext(host, settings, map, this::onPeerMessage);
    this.table = new PgTable(shard);
    this.founder = new PgFounder(shard, table, isOurs, () -> retry(homelessRequests));
  }

  /**
   * Loads a shard's copies from the store. Call it on the shard's thread.
   *
   * @param map the newest map that the host has stored; the empty one on a new device
   * @param isOurs which PGs belong to this shard; see {@link ShardRouter}
   */
  public static PgShard open(
      ShardHost host, PgSettings settings, OsdMap map, Predicate<PgId> isOurs) {
    PgSet set = new PgSet(host, settings, map, isOurs);
    set.table.load(id -> isOurs.test(new PgId(id.pool(), id.seed())));
    set.act(new ArrayList<>());
    return set;
  }

  @Override
  public OsdMap map() {
    return shard.map();
  }

  @Override
  public void onMap(OsdMap map) {
    if (isClosed || !map.epoch().isAfter(map().epoch())) {
      return;
    }
    List<ClientRequest> unanswered = new ArrayList<>();
    table.advance(map, unanswered::add);
    shard.map(map);
    act(unanswered);
  }

  @Override
  public void onRequest(ClientRequest request) {
    OsdOpRequest message = request.message();
    if (!isClosed && message.epoch().isAfter(map().epoch())) {
      request.waitsFor(ClientRequest.Stage.MAP);
      earlyRequests.add(request);
      host.needMap(message.epoch());
      return;
    }
    Pool pool = map().pool(message.target().pg().pool()).orElse(null);

    if (!isUp || pool == null || request.isAbandoned()) {
      request.drop();
      return;
    }
    // By the hash, since the PG that the client names may have been split.
    PgId pg = pool.pgOf(message.target().hash());
    Leader leader = table.leader(pg);
    shard.background().clientSeen();
    if (leader != null) {
      leader.onRequest(request);
    } else if (map().placement(pg).primary() == host.osd()) {
      request.waitsFor(ClientRequest.Stage.PEERING);
      homelessRequests.add(request);
      founder.demand(pg);
    } else if (message.has(RequestFlags.BALANCE_READS | RequestFlags.LOCALIZE_READS)) {
      // Only the primary has a lease. This makes the client ask there.
      request.reply(message.refuse(Errno.EAGAIN, map().epoch()));
    } else {
      request.drop();
    }
  }

  @Override
  public void onPeerMessage(PeerMessage message) {
    if (!isClosed && message.epoch().isAfter(map().epoch())) {
      earlyMessages.add(message);
      host.needMap(message.epoch());
      return;
    }
    try {
      Pg pg = isUp ? table.get(message.to()) : null;
      if (pg != null) {
        pg.onMessage(message);
      } else if (isUp && map().exists(message.pg())) {
        onMessageWithoutCopy(message);
      }
    } finally {
      message.release();
    }
  }

  @Override
  public void onPeerReset(int osd) {
    table.all().forEach(pg -> pg.onPeerReset(osd));
  }

  @Override
  public void tick() {
    long now = host.nanoTime();
    shard.background().tick();
    ClientRequest.dropAbandoned(earlyRequests);
    ClientRequest.dropAbandoned(homelessRequests);
    for (Pg pg : table.all()) {
      pg.tick(now);
    }
    if (isUp) {
      founder.tick();
    }
  }

  @Override
  public boolean holdsUp(PgId pg, Demand demand) {
    return active(pg).map(primary -> primary.holdsUp(demand)).orElse(true);
  }

  @Override
  public List<PgStats> stats() {
    return table.leaders().stream().map(Leader::stats).toList();
  }

  @Override
  public int copyCount() {
    return table.all().size();
  }

  @Override
  public Optional<Map<String, Object>> query(PgId pg) {
    return Optional.ofNullable(table.leader(pg)).map(Leader::query);
  }

  @Override
  public Optional<Map<ObjectId, Missing>> unfound(PgId pg) {
    return active(pg).map(ActivePrimary::unfound);
  }

  @Override
  public OptionalInt markUnfoundLost(PgId pg, Loss loss) {
    return active(pg).stream().mapToInt(primary -> primary.markUnfoundLost(loss)).findFirst();
  }

  @Override
  public void close() {
    isClosed = true;
    isUp = false;
    founder.close();
    table.all().forEach(Pg::close);
    table.act(false, ClientRequest::drop);
    retryHeld(new ArrayList<>());
  }

  private Optional<ActivePrimary> active(PgId pg) {
    return Optional.ofNullable(table.leader(pg)).map(Leader::active);
  }

  private void act(List<ClientRequest> unanswered) {
    isUp = host.isUp(map());
    table.act(isUp, unanswered::add);
    retryHeld(unanswered);
    if (isUp) {
      founder.onMap();
    }
  }

  /**
   * Oldest first. A client resends only if it sees the primary change, so the requests of an ended
   * interval go round again; the log keeps those that were applied from being applied twice.
   */
  private void retryHeld(List<ClientRequest> unanswered) {
    retry(unanswered);
    retry(homelessRequests);
    retry(earlyRequests);
    List<PeerMessage> messages = List.copyOf(earlyMessages);
    earlyMessages.clear();
    messages.forEach(this::onPeerMessage);
  }

  private void retry(List<ClientRequest> held) {
    List<ClientRequest> requests = List.copyOf(held);
    held.clear();
    requests.forEach(this::onRequest);
  }

  private void onMessageWithoutCopy(PeerMessage message) {
    Member self = new Member(host.osd(), message.to().shard());
    Body body = message.body();
    Pool pool = map().pool(message.to().pool()).orElseThrow();
    if (Mapping.of(map(), pool, message.to().seed()).includes(self)) {
      if (body instanceof PeeringMessages.Query query) {
        join(message, query.timeline());
      } else if (body instanceof PeeringMessages.Notify notify && notify.timeline() != null) {
        join(message, notify.timeline());
      }
    } else if (body instanceof PeeringMessages.Query || body instanceof PeeringMessages.GetLog) {
      answer(message, self, PeeringMessages.Notify.NO_COPY);
    } else if (body instanceof RecoveryMessages.Read read) {
      answer(message, self, new RecoveryMessages.ReadReply(read.id(), ShardData.ABSENT));
    }
  }

  /** Makes the copy of a new member from the timeline that another copy sent. */
  private void join(PeerMessage message, Timeline theirs) {
    Timeline timeline = founder.catchUp(theirs, message.pg());
    if (message.epoch().isAtLeast(timeline.intervalSince())) {
      table.create(message.to(), timeline).onMessage(message);
      retry(homelessRequests);
    }
  }

  private void answer(PeerMessage question, Member self, Body body) {
    CollectionId asker =
        new CollectionId(question.to().pool(), question.to().seed(), question.from().shard());
    shard.send(question.from().osd(), new PeerMessage(asker, self, map().epoch(), 0, 0, body));
  }
}
