package io.lazuli.osd.membership;

import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.report.MarkMeDown;
import io.lazuli.protocol.report.OsdBoot;
import io.lazuli.protocol.report.OsdRequest;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gets an OSD marked up, again if it was marked down while alive, and down when it leaves. Requests
 * to the monitors have no answers, so each is repeated until a map shows it. Used on one thread.
 */
public final class Membership {
  private static final Logger LOG = LoggerFactory.getLogger(Membership.class);

  private final int self;
  private final Supplier<EntityAddress> address;
  private final Function<Epoch, OsdBoot> bootRequest;
  private final BooleanSupplier isCutOff;
  private final Consumer<OsdRequest> monitors;
  private final CompletableFuture<Void> booted = new CompletableFuture<>();
  private final CompletableFuture<Void> left = new CompletableFuture<>();
  private OsdMap map;
  private boolean isCurrent;
  private boolean isLeaving;
  private volatile Epoch upFrom = Epoch.ZERO;

  /**
   * Starts down.
   *
   * @param bootRequest makes the request, given the newest epoch
   * @param isCutOff whether this OSD fails to reach its peers
   */
  public Membership(
      int self,
      Supplier<EntityAddress> address,
      Function<Epoch, OsdBoot> bootRequest,
      BooleanSupplier isCutOff,
      Consumer<OsdRequest> monitors,
      OsdMap map) {
    this.self = self;
    this.address = address;
    this.bootRequest = bootRequest;
    this.isCutOff = isCutOff;
    this.monitors = monitors;
    this.map = map;
  }

  /** The OSD's entry, if the map shows it up at this address and not as another process. */
  public static Optional<OsdInfo> upAt(OsdMap map, int osd, EntityAddress address) {
    return map.osd(osd).filter(info -> info.isUp() && info.address().isSameProcess(address));
  }

  /** Completes when a map first shows this process up. */
  public CompletableFuture<Void> booted() {
    return booted;
  }

  /** The epoch in which this process was last marked up, or zero. Any thread may ask. */
  public Epoch upFrom() {
    return upFrom;
  }

  public boolean isUp() {
    return upAt(map, self, address.get()).isPresent();
  }

  /**
   * Takes a map on which every PG has already acted. That matters: a request to boot promises the
   * monitors that no PG serves from before this OSD was marked down.
   *
   * @param current whether the monitors have nothing newer, as far as is known
   */
  public void onMap(OsdMap newer, boolean current) {
    boolean wasUp = isUp();
    boolean wasCurrent = isCurrent;
    map = newer;
    isCurrent = current;
    Optional<OsdInfo> up = upAt(newer, self, address.get());
    if (up.isPresent() && !up.get().upFrom().equals(upFrom)) {
      upFrom = up.get().upFrom();
      LOG.info("up at {} since epoch {}", address.get(), upFrom.value());
      booted.complete(null);
    } else if (up.isEmpty() && wasUp && !isLeaving) {
      LOG.warn("marked down in epoch {} while still running", newer.epoch().value());
    }
    if (up.isEmpty() && (wasUp || !wasCurrent)) {
      tick();
    }
  }

  /** Repeats what the map does not show yet. Call it every second and on each new session. */
  public void tick() {
    if (isLeaving) {
      askToLeave();
    } else if (!isUp() && isCurrent) {
      askToBoot();
    }
  }

  private void askToBoot() {
    if (!isCutOff.getAsBoolean()) {
      monitors.accept(bootRequest.apply(map.epoch()));
    } else if (booted.isDone() && !map.osd(self).map(OsdInfo::isDead).orElse(true)) {
      monitors.accept(new MarkMeDown(self, upFrom, false, "it cannot reach its peers"));
    }
  }

  /** Asks to be marked down, and completes when that is so. Call it when no client is served. */
  public CompletableFuture<Void> leave(boolean monitorsAreReachable) {
    isLeaving = true;
    askToLeave();
    if (!monitorsAreReachable) {
      left.complete(null);
    }
    return left;
  }

  private void askToLeave() {
    if (isUp()) {
      monitors.accept(new MarkMeDown(self, upFrom, false, "it was asked to stop"));
    } else {
      left.complete(null);
    }
  }
}
