package io.lazuli.osd.loop;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.lazuli.bluestore.ObjectStore;
import io.lazuli.device.AlignedBuffers;
import io.lazuli.osd.clients.ActiveRequest;
import io.lazuli.osd.clients.Backoffs;
import io.lazuli.osd.clients.RequestsInFlight;
import io.lazuli.osd.host.PgSettings;
import io.lazuli.osd.host.PgShard;
import io.lazuli.osd.host.ScrubHost;
import io.lazuli.osd.host.Scrubber;
import io.lazuli.osd.host.ShardHost;
import io.lazuli.osd.links.PeerLinks;
import io.lazuli.osd.ops.ObjectService;
import io.lazuli.osd.peer.PeerMessage;
import io.lazuli.osd.scrub.InconsistencyList;
import io.lazuli.osd.scrub.Scrubs;
import io.lazuli.osd.shard.PgSet;
import io.lazuli.osd.task.OpsHost;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageTypes;
import io.lazuli.protocol.messenger.CloseReason;
import io.lazuli.protocol.mon.LogEntry;
import io.lazuli.protocol.op.OsdOpReply;
import io.lazuli.protocol.report.OsdRequest;
import io.netty.buffer.ByteBufAllocator;
import io.netty.util.concurrent.EventExecutor;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** One event loop with its PGs. Unless a method says otherwise, it is called on that loop. */
@SuppressWarnings("FutureReturnValueIgnored") // Tasks report their own failures, through guard.
public final class Shard implements ShardHost {
  private static final Logger LOG = LoggerFactory.getLogger(Shard.class);

  private final EventExecutor loop;
  private final ShardServices services;
  private final Executor executor;
  private final PeerLinks peerLinks;
  private final PeerLinks readLinks;
  private final RemoteReads remoteReads;
  private final Scrubs scrubs;
  private final RequestsInFlight requests = new RequestsInFlight();
  private final Backoffs backoffs;
  private @Nullable PgShard pgs;
  private Epoch oldestEpoch;
  private boolean hasFailed;

  Shard(EventExecutor loop, ShardServices services, long maxParkedBytes) {
    this.loop = loop;
    this.services = services;
    executor = task -> loop.execute(() -> guard(task));
    backoffs = new Backoffs(services.osd(), requests, maxParkedBytes, services.isSilent());
    oldestEpoch = services.maps().oldest();
    peerLinks = newLinks(MessageTypes.of());
    readLinks = newLinks(MessageTypes.of(OsdOpReply.TYPE));
    remoteReads = new RemoteReads(readLinks);
    scrubs = new Scrubs(this, services.scrubSchedule(), this::logToCluster);
  }

  public PgShard pgs() {
    return requireNonNull(pgs, "the shard is not open");
  }

  public Scrubs scrubs() {
    return scrubs;
  }

  public RequestsInFlight requests() {
    return requests;
  }

  void open(PgSettings settings, OsdMap map, Predicate<PgId> isOurs) {
    pgs = PgSet.open(this, settings, map, isOurs);
    long tickNanos = PgShard.TICK.toNanos();
    loop.scheduleWithFixedDelay(() -> guard(this::tick), tickNanos, tickNanos, NANOSECONDS);
  }

  /** Runs a task now if this is the loop, and else queues it there. Any thread may call it. */
  void run(Runnable task) {
    if (loop.inEventLoop()) {
      guard(task);
    } else {
      executor.execute(task);
    }
  }

  void onMaps(List<OsdMap> maps, Epoch oldest) {
    oldestEpoch = oldest;
    for (OsdMap map : maps) {
      peerLinks.onMap(map);
      readLinks.onMap(map);
      pgs().onMap(map);
      scrubs.onMap(map);
    }
  }

  void onRequest(ActiveRequest request) {
    if (!request.refuseIfFenced()
        && !backoffs.drops(request, pgs())
        && !InconsistencyList.answer(request, scrubs, pgs().map())) {
      requests.add(request);
      pgs().onRequest(request);
    }
  }

  @Override
  public int osd() {
    return services.osd();
  }

  @Override
  public long nanoTime() {
    return System.nanoTime();
  }

  @Override
  public Instant wallClock() {
    return Instant.now();
  }

  /** Any thread may use it. */
  @Override
  public Executor executor() {
    return executor;
  }

  @Override
  public void schedule(Duration delay, Runnable action) {
    loop.schedule(() -> guard(action), delay.toNanos(), NANOSECONDS);
  }

  @Override
  public ObjectStore store() {
    return services.store();
  }

  @Override
  public ByteBufAllocator allocator() {
    return AlignedBuffers.allocator();
  }

  @Override
  public void send(int osd, PeerMessage message) {
    peerLinks.send(osd, message);
  }

  @Override
  public void sendToMonitor(OsdRequest request) {
    services.monitors().send(request);
  }

  @Override
  public boolean isUp(OsdMap map) {
    return services.isUp().test(map);
  }

  @Override
  public Epoch oldestEpoch() {
    return oldestEpoch;
  }

  @Override
  public OsdMap map(Epoch epoch) {
    return requireNonNull(services.maps().get(epoch), () -> "map " + epoch + " is not stored");
  }

  @Override
  public void needMap(Epoch epoch) {
    // Sessions let nothing in ahead of its map, so this one is already in the loop's queue.
  }

  @Override
  public ObjectService newObjectService(OpsHost pg) {
    return new ObjectService(pg, remoteReads, services.ops());
  }

  @Override
  public Scrubber newScrubber(ScrubHost pg) {
    return scrubs.newScrubber(pg);
  }

  private void tick() {
    backoffs.tick(pgs(), nanoTime());
  }

  /** Netty would log an exception and go on, with the PGs in a state that nobody has foreseen. */
  private void guard(Runnable task) {
    if (hasFailed) {
      return;
    }
    try {
      task.run();
    } catch (RuntimeException | Error e) {
      hasFailed = true;
      services.onFatal().accept(e);
    }
  }

  private void logToCluster(LogEntry.Level level, String text) {
    LOG.atLevel(level == LogEntry.Level.INFO ? Level.INFO : Level.WARN).log(text);
    services.monitors().log(level, text);
  }

  private PeerLinks newLinks(MessageTypes replies) {
    PeerLinks.Listener listener =
        new PeerLinks.Listener() {
          @Override
          public void dialled(int osd) {
            services.onPartner().accept(osd);
          }

          @Override
          public void received(int osd, Message message) {
            remoteReads.onReply((OsdOpReply) message);
          }

          @Override
          public void lost(int osd, Epoch upFrom, CloseReason reason) {
            // Resending at once would only be dropped.
            schedule(PeerLinks.REDIAL_DELAY, () -> pgs().onPeerReset(osd));
          }
        };
    return new PeerLinks(
        services.dialer(), replies, executor, System::nanoTime, listener, services.maps().newest());
  }
}
