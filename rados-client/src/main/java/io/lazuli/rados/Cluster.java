package io.lazuli.rados;

import io.lazuli.rados.admin.ClusterUsage;
import io.lazuli.rados.admin.Command;
import io.lazuli.rados.admin.CommandReply;
import io.lazuli.rados.admin.LogEntry;
import io.lazuli.rados.admin.PoolUsage;
import io.lazuli.rados.admin.ScrubReport;
import io.lazuli.rados.admin.Subscription;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.internal.Session;
import io.lazuli.rados.listing.ObjectRange;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** What concerns the whole cluster. Get it from {@link Rados#cluster}. */
public final class Cluster {
  private final Session session;

  Cluster(Session session) {
    this.session = session;
  }

  /** The pools that exist now: their names by id. */
  public CompletableFuture<SortedMap<Long, String>> pools() {
    return session.pools().list();
  }

  /** Creates a replicated pool with the cluster's defaults. Others are made by {@link #command}. */
  public CompletableFuture<Void> createPool(String name) {
    return session.pools().create(name);
  }

  /** Deletes a pool with all its objects. */
  public CompletableFuture<Void> deletePool(String name) {
    return session.pools().delete(name);
  }

  /** The raw space of the cluster. */
  public CompletableFuture<ClusterUsage> usage() {
    return session.commands().usage();
  }

  /** The figures of those of these pools that exist. */
  public CompletableFuture<Map<String, PoolUsage>> poolUsage(List<String> pools) {
    return session.commands().poolUsage(pools);
  }

  /** Sends a command to the monitors. One that is resent after a failure may run twice. */
  public CompletableFuture<CommandReply> command(Command command) {
    return session.commands().toMonitors(command);
  }

  /** Sends a command to one monitor, by name. */
  public CompletableFuture<CommandReply> tellMonitor(String name, Command command) {
    return session.commands().toMonitor(name, command);
  }

  /** Sends a command to an OSD. It fails with ENXIO if the OSD is down. */
  public CompletableFuture<CommandReply> tellOsd(int osd, Command command) {
    return session.commands().toOsd(osd, command);
  }

  /** Sends a command to the primary of a placement group, such as {@code 1.2f}. */
  public CompletableFuture<CommandReply> tellPg(String pg, Command command) {
    return session.commands().toPg(pg, command);
  }

  /** The part of its pool's listing that a placement group, such as {@code 1.2f}, holds now. */
  public CompletableFuture<ObjectRange> rangeOfPg(String pg) {
    return session.pgs().range(pg);
  }

  /** What the last scrub of a placement group found. Ceph answers ENOENT before the first. */
  public CompletableFuture<ScrubReport> scrubReport(String pg) {
    return session.pgs().scrubReport(pg);
  }

  /** Asks a monitor for its state, as JSON. It answers even without a quorum. */
  public CompletableFuture<Bytes> ping(String monitor) {
    return session.commands().ping(monitor);
  }

  /**
   * Fences the client at an address for some time. Once this completes, no OSD that serves a later
   * request of this connection accepts any more from the fenced one.
   */
  public CompletableFuture<Void> blocklist(String address, Duration duration) {
    return change(blocklistCommand("add", address).with("expire", duration.toMillis() / 1000.0));
  }

  /** Takes an address off the blocklist. */
  public CompletableFuture<Void> unblocklist(String address) {
    return change(blocklistCommand("rm", address));
  }

  /** Completes when this client has the newest cluster map, as after a command that changed it. */
  public CompletableFuture<Void> refreshMap() {
    return session.pools().refresh();
  }

  /**
   * Passes on the lines of the cluster log from a level up. The listener may block, but misses
   * lines once it is 10,000 behind.
   */
  public Subscription followLog(LogEntry.Level level, Consumer<LogEntry> listener) {
    return session.log().follow(level, listener);
  }

  /**
   * Lists this connection in {@code ceph service dump} as one daemon of a service, soon and for as
   * long as it lasts.
   *
   * @throws IllegalStateException if it is registered already
   */
  public void registerService(String service, String name, Map<String, String> metadata) {
    session.registration().register(service, name, metadata);
  }

  /** Replaces what {@code ceph service status} shows of the registered daemon. */
  public void setServiceStatus(Map<String, String> status) {
    session.registration().setStatus(status);
  }

  private CompletableFuture<Void> change(Command command) {
    return command(command).thenApply(CommandReply::orThrow).thenCompose(output -> refreshMap());
  }

  private static Command blocklistCommand(String action, String address) {
    return Command.of("osd blocklist").with("blocklistop", action).with("addr", address);
  }
}
