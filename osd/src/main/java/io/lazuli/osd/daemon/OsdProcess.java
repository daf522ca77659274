package io.lazuli.osd.daemon;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.fasterxml.jackson.databind.JsonNode;
import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.Transaction;
import io.lazuli.device.AlignedBuffers;
import io.lazuli.osd.classes.ObjectClasses;
import io.lazuli.osd.clients.Clients;
import io.lazuli.osd.commands.OsdCommands;
import io.lazuli.osd.heartbeat.DeviceWatchdog;
import io.lazuli.osd.heartbeat.Heartbeats;
import io.lazuli.osd.host.PgSettings;
import io.lazuli.osd.links.PeerLinks;
import io.lazuli.osd.loop.ShardServices;
import io.lazuli.osd.loop.Shards;
import io.lazuli.osd.maps.MapStore;
import io.lazuli.osd.membership.Membership;
import io.lazuli.osd.ops.OpsResources;
import io.lazuli.osd.settings.LiveConfig;
import io.lazuli.osd.settings.OsdSettings;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.ProtocolSettings;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.entity.EntityType;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.message.OsdMapMessage;
import io.lazuli.protocol.messenger.Messenger;
import io.lazuli.protocol.mon.CentralConfig;
import io.lazuli.protocol.mon.Subscribe;
import io.lazuli.protocol.monclient.HuntingMonitorClient;
import io.lazuli.protocol.monclient.MonitorClient;
import io.lazuli.protocol.msgr2.Msgr2Messenger;
import io.lazuli.protocol.report.BootRefused;
import io.lazuli.protocol.report.MarkMeDown;
import io.lazuli.protocol.report.OsdBoot;
import io.lazuli.protocol.report.ScrubOrder;
import io.lazuli.protocol.report.WholeReportWanted;
import io.netty.channel.EventLoopGroup;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Assembles the parts of an OSD on a mounted store, and takes them down again. */
@SuppressWarnings("FutureReturnValueIgnored") // Every failure reaches fail.
final class OsdProcess implements Osd {
  private static final Logger LOG = LoggerFactory.getLogger(OsdProcess.class);
  private static final Duration FAST_TICK = Duration.ofMillis(200);
  private static final Duration HAND_OVER_TIMEOUT = Duration.ofSeconds(2);

  /** Time for the message that says why this OSD stops to leave the process. */
  private static final Duration LAST_WORDS = Duration.ofMillis(300);

  private final MountedStore store;
  private final LiveConfig config;
  private final Threads threads;
  private final Messenger data;
  private final Messenger sentinel;
  private final MonitorClient monitors;
  private final MapStore maps;
  private final Heartbeats heartbeats;
  private final Shards shards;
  private final Clients clients;
  private final OsdCommands commands;
  private final Inbound inbound;
  private final Membership membership;
  private final Control control;
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private final AtomicBoolean isStopping = new AtomicBoolean();

  private OsdProcess(Config given, MountedStore store, Threads threads) {
    this.store = store;
    this.threads = threads;
    config = new LiveConfig(given);
    long payloadBytes = Osd.memoryBudget(given).directBytes();
    data = newMessenger(withReceiveBudget(given, payloadBytes / 4), threads.shards());
    sentinel = newMessenger(given, threads.sentinel());
    monitors = new HuntingMonitorClient(sentinel, given);
    maps = MapStore.open(store.objects(), store.fsid());
    heartbeats =
        new Heartbeats(
            store.osd(),
            dialer(sentinel),
            threads.control(),
            monitors::send,
            this::onMaps,
            maps.newest());
    OpsResources ops = new OpsResources(ObjectClasses.load(), payloadBytes / 4);
    shards =
        Shards.open(threads.shards(), shardServices(ops, payloadBytes / 24), PgSettings.DEFAULT);
    clients =
        new Clients(
            maps,
            ops.classes(),
            store.objects()::isFull,
            shards::onRequest,
            ops.workingMemory(),
            payloadBytes / 6);
    commands = new OsdCommands(shards, config, store.zonedSpace(), this::status);
    inbound = new Inbound(clients, shards, maps, commands, payloadBytes / 12);
    membership =
        new Membership(
            store.osd(),
            data::address,
            this::bootRequest,
            heartbeats::isCutOff,
            monitors::send,
            maps.newest());
    Reporter reporter =
        new Reporter(store, shards, membership, config, threads::onControl, monitors::send);
    control =
        new Control(
            threads::onControl,
            monitors,
            maps,
            shards,
            clients,
            inbound,
            heartbeats,
            membership,
            reporter);
  }

  /** Takes the store over, and closes it if starting fails. */
  static Osd start(Config config, MountedStore store) throws IOException {
    CompletableFuture<Throwable> failure = new CompletableFuture<>();
    Threads threads = new Threads(config.get(OsdSettings.OSD_OP_NUM_SHARDS), failure::complete);
    try {
      OsdProcess osd = new OsdProcess(config, store, threads);
      ListenAddress.bind(
          config,
          store.osd(),
          socket -> osd.data.bind(socket, osd.monitors.serviceAuthenticator(), osd.inbound));
      failure.thenAccept(osd::fail);
      store.objects().failure().thenAccept(osd::fail);
      osd.join();
      return osd;
    } catch (IOException | RuntimeException e) {
      threads.stopControl();
      threads.stopLoops();
      store.objects().close();
      throw e;
    }
  }

  @Override
  public CompletableFuture<Void> booted() {
    return membership.booted();
  }

  @Override
  public CompletableFuture<Void> ended() {
    return ended;
  }

  @Override
  public CompletableFuture<JsonNode> perfDump() {
    return commands.perfDump();
  }

  @Override
  public void close() {
    if (isStopping.compareAndSet(false, true)) {
      try {
        handOver();
        threads.stopControl();
        closeNetwork();
        store.objects().close();
        threads.stopLoops();
      } finally {
        membership.booted().cancel(false);
        ended.complete(null);
      }
    }
  }

  private void join() {
    monitors.on(OsdMapMessage.TYPE, this::onMaps);
    monitors.on(CentralConfig.TYPE, central -> config.onCentral(central.values()));
    monitors.on(ScrubOrder.TYPE, order -> threads.onControl(() -> control.onScrubOrder(order)));
    monitors.on(WholeReportWanted.TYPE, wish -> threads.onControl(control::onWholeReportWanted));
    monitors.on(BootRefused.TYPE, no -> fail(new IOException("cannot boot: " + no.reason())));
    monitors.onSession(() -> threads.onControl(control::onMonitorSession));
    monitors
        .start()
        .whenComplete(
            (started, refusal) -> {
              if (refusal == null) {
                threads.onControl(this::run);
              } else {
                fail(Objects.requireNonNullElse(refusal.getCause(), refusal));
              }
            });
  }

  private void run() {
    if (!monitors.monMap().fsid().equals(store.fsid())) {
      fail(
          new IOException(
              "%s belongs to cluster %s, but the monitors are those of %s"
                  .formatted(store.device().name(), store.fsid(), monitors.monMap().fsid())));
      return;
    }
    monitors.subscribe(Subscribe.CONFIG, 0, false);
    control.start();
    threads.repeat(threads.control(), FAST_TICK, control::fastTick);
    threads.repeat(
        threads.control(),
        Heartbeats.INTERVAL,
        () -> control.slowTick(config.timing().heartbeatGrace()));
    DeviceWatchdog watchdog = new DeviceWatchdog(this::probe, this::onHang);
    threads.repeat(
        threads.sentinel(),
        DeviceWatchdog.TICK,
        () -> watchdog.tick(config.timing().deviceTimeout()));
  }

  private void onMaps(OsdMapMessage message) {
    threads.onControl(() -> control.onMaps(message));
  }

  /** Goes through every shard, the control thread and the device. */
  private void probe(Runnable answered) {
    Transaction write =
        new Transaction()
            .omapSet(CollectionId.META.internalObject("probe"), Bytes.of("probe"), Bytes.EMPTY);
    shards
        .tellAll(shard -> {})
        .thenRun(
            () ->
                threads.onControl(
                    () -> store.objects().submit(write, Runnable::run, answered::run)));
  }

  private void onHang() {
    long seconds = config.timing().deviceTimeout().toSeconds();
    fail(
        new StoreException(
            StoreException.Reason.STOPPED,
            "%s has not completed a write in %d s".formatted(store.device().name(), seconds)));
  }

  /** Once no PG serves here, other OSDs need not wait for heartbeats or leases to take over. */
  private void handOver() {
    clients.stopServing();
    CompletableFuture<Void> left =
        shards
            .tellAll(shard -> shard.pgs().close())
            .thenComposeAsync(closed -> membership.leave(monitors.hasSession()), threads.control());
    left.completeOnTimeout(null, HAND_OVER_TIMEOUT.toNanos(), NANOSECONDS).join();
  }

  /** Any thread may call it. The store is left as it is: closing it could hang, or do harm. */
  private void fail(Throwable cause) {
    if (!isStopping.compareAndSet(false, true)) {
      return;
    }
    clients.stopServing();
    boolean isDevice =
        cause instanceof StoreException e && e.reason() == StoreException.Reason.STOPPED;
    boolean isForeseen =
        isDevice || cause instanceof IOException || cause instanceof ErrnoException;
    LOG.error("stopping: {}", cause.getMessage(), isForeseen ? null : cause);
    if (membership.booted().isDone()) {
      String reason = isDevice ? "its device failed: " + cause.getMessage() : "it met " + cause;
      monitors.send(new MarkMeDown(store.osd(), membership.upFrom(), isDevice, reason));
    }
    CompletableFuture.delayedExecutor(LAST_WORDS.toNanos(), NANOSECONDS)
        .execute(
            () -> {
              try {
                threads.stopControl();
                closeNetwork();
                threads.stopLoops();
              } finally {
                membership.booted().completeExceptionally(cause);
                ended.completeExceptionally(cause);
              }
            });
  }

  private void closeNetwork() {
    monitors.close();
    sentinel.close();
    data.close();
  }

  private Messenger newMessenger(Config settings, EventLoopGroup loops) {
    return Msgr2Messenger.forDaemon(
        settings, EntityId.osd(store.osd()), loops, AlignedBuffers.allocator());
  }

  private static Config withReceiveBudget(Config config, long bytes) {
    return config.withFallbacks(
        Map.of(ProtocolSettings.MS_RECEIVE_BUDGET.name(), Long.toString(bytes)));
  }

  private PeerLinks.Dialer dialer(Messenger messenger) {
    return (address, dispatcher) ->
        messenger.connect(EntityType.OSD, address, monitors.authenticator(), dispatcher);
  }

  private ShardServices shardServices(OpsResources ops, long parkedBytes) {
    return new ShardServices(
        store.osd(),
        store.objects(),
        maps,
        monitors,
        dialer(data),
        ops,
        parkedBytes,
        () -> config.timing().scrubs(),
        map -> Membership.upAt(map, store.osd(), data.address()).isPresent(),
        heartbeats::isSilent,
        partner -> threads.onControl(() -> heartbeats.addPartner(partner)),
        threads.onFatal());
  }

  private OsdBoot bootRequest(Epoch newest) {
    String host = config.config().get(OsdSettings.HOST);
    String deviceClass = config.config().get(OsdSettings.CRUSH_DEVICE_CLASS);
    boolean rotates = store.device().rotational();
    return new OsdBoot(
        store.fsid(),
        store.osd(),
        store.uuid(),
        data.address(),
        newest,
        store.objects().usage().totalBytes(),
        host.isEmpty() ? Config.shortHostName() : host,
        deviceClass.isEmpty() ? (rotates ? "hdd" : "ssd") : deviceClass,
        Map.of(
            "ceph_version",
            OsdCommands.VERSION,
            "osd_objectstore",
            "bluestore",
            "bluestore_bdev_path",
            store.device().name(),
            "bluestore_bdev_size",
            Long.toString(store.device().sizeBytes()),
            "rotational",
            rotates ? "1" : "0",
            "front_addr",
            data.address().toString()));
  }

  private Map<String, Object> status() {
    Map<String, Object> status = new LinkedHashMap<>();
    status.put("cluster_fsid", store.fsid().toString());
    status.put("osd_fsid", store.uuid().toString());
    status.put("whoami", store.osd());
    boolean isUp = Membership.upAt(maps.newest(), store.osd(), data.address()).isPresent();
    status.put("state", isUp ? "active" : "booting");
    status.put("oldest_map", maps.oldest().value());
    status.put("newest_map", maps.newest().epoch().value());
    status.put("num_connections", inbound.connectionCount());
    status.put("client_request_bytes", clients.heldBytes());
    return status;
  }
}
