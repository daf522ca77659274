package io.lazuli.monitor.osds;

import io.lazuli.crush.CrushMap;
import io.lazuli.crush.Rule;
import io.lazuli.crush.Weights;
import io.lazuli.monitor.placement.RuleReach;
import io.lazuli.monitor.settings.MonitorSettings;
import io.lazuli.monitor.state.Draft;
import io.lazuli.monitor.state.Names;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.map.ClusterFlag;
import io.lazuli.protocol.map.OsdFlag;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.OsdMapEditor;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.report.OsdBoot;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Decides whether an OSD may boot, and enters a new one in the map and in CRUSH. */
final class OsdRegistrar {
  private static final String HOSTNAME = "hostname";
  private static final int MAX_METADATA_LENGTH = 16 * 1024;

  private OsdRegistrar() {}

  /** Why this OSD can never boot as it is. */
  static Optional<String> objection(OsdBoot boot, Draft draft) {
    OsdMap map = draft.base().osdMap();
    int id = boot.osd();
    if (!boot.fsid().equals(map.fsid())) {
      return Optional.of(
          "its device belongs to cluster %s, not %s".formatted(boot.fsid(), map.fsid()));
    }
    if (boot.newestMap().isAfter(map.epoch())) {
      return Optional.of(
          "it has map %s but the monitors only have %s; their store has lost history"
              .formatted(boot.newestMap(), map.epoch()));
    }
    Optional<OsdInfo> known =
        draft.map().osd(id).filter(osd -> !osd.uuid().equals(OsdInfo.NO_UUID));
    if (known.isPresent()
        && known.get().has(OsdFlag.DESTROYED) == known.get().uuid().equals(boot.uuid())) {
      return Optional.of(
          known.get().has(OsdFlag.DESTROYED)
              ? "this device was declared destroyed; format it anew"
              : "osd.%d is the device %s, not %s; if that one is gone for good, run 'ceph osd purge %d' first"
                  .formatted(id, known.get().uuid(), boot.uuid(), id));
    }
    return malformation(boot, draft.map().crush());
  }

  /** Marks an OSD up that is down, and was in the epoch before. */
  static void admit(OsdBoot boot, Draft draft, Config config) {
    OsdMapEditor map = draft.map();
    OsdInfo osd = map.osd(boot.osd()).orElseGet(() -> OsdInfo.unbooted(boot.osd(), boot.uuid()));
    boolean isNewDevice = osd.has(OsdFlag.NEW) || osd.has(OsdFlag.DESTROYED);
    boolean comesIn = isNewDevice || osd.has(OsdFlag.AUTOOUT);
    // Whatever an earlier holder of the id stored is gone, and peering must know that.
    OsdInfo entry = isNewDevice ? osd.markedLost(map.epoch().previous()) : osd;
    map.putOsd(entry.withUuid(boot.uuid()).withFlag(OsdFlag.DESTROYED, false))
        .markUp(osd.id(), boot.address());
    if (comesIn
        && !osd.isIn()
        && !osd.has(OsdFlag.NOIN)
        && !draft.base().osdMap().has(ClusterFlag.NOIN)) {
      map.markIn(osd.id());
    }
    place(boot, draft, osd.has(OsdFlag.DESTROYED));
    if (config.get(MonitorSettings.OSD_CRUSH_CHOOSELEAF_TYPE) < 0) {
      spreadOverHostsIfPossible(draft, config);
    }
    Map<String, String> metadata = new HashMap<>(boot.metadata());
    metadata.put(HOSTNAME, boot.host());
    draft.putOsdMetadata(osd.id(), metadata);
    draft.info("osd." + osd.id() + " " + boot.address() + " boot");
  }

  private static Optional<String> malformation(OsdBoot boot, CrushMap crush) {
    if (boot.osd() < 0 || boot.osd() >= OsdInfo.MAX_COUNT) {
      return Optional.of("OSD ids go from 0 to " + (OsdInfo.MAX_COUNT - 1));
    }
    if (boot.address().kind() != EntityAddress.Kind.MSGR2
        || boot.address().ip().isAnyLocalAddress()) {
      return Optional.of("nobody can dial " + boot.address() + "; set public_addr");
    }
    if (boot.metadata().toString().length() > MAX_METADATA_LENGTH) {
      return Optional.of("its metadata is longer than " + MAX_METADATA_LENGTH + " characters");
    }
    if (crush
        .bucketNamed(boot.host())
        .filter(bucket -> bucket.type() != CrushMap.HOST_TYPE)
        .isPresent()) {
      return Optional.of(
          "its host's name '" + boot.host() + "' is that of another kind of CRUSH bucket");
    }
    try {
      Names.require("host", boot.host());
      if (!boot.deviceClass().isEmpty()) {
        Names.require("device class", boot.deviceClass());
      }
      return Optional.empty();
    } catch (IllegalArgumentException e) {
      return Optional.ofNullable(e.getMessage());
    }
  }

  /** Where an operator has put an OSD it stays, until its device turns up in another host. */
  private static void place(OsdBoot boot, Draft draft, boolean isReplacement) {
    CrushMap crush = draft.map().crush();
    int id = boot.osd();
    boolean isNew = !crush.contains(id);
    boolean hasMoved =
        !draft.base().osdMetadata(id).getOrDefault(HOSTNAME, boot.host()).equals(boot.host());
    if (isNew || isReplacement || hasMoved) {
      long weight =
          isNew || isReplacement ? Weights.ofCapacity(boot.capacityBytes()) : crush.weightOf(id);
      String deviceClass = crush.classOf(id).isEmpty() ? boot.deviceClass() : crush.classOf(id);
      draft
          .map()
          .crush(crush.edit().addToHost(id, weight, boot.host()).classify(id, deviceClass).build());
    }
  }

  /**
   * Once there is a host for every copy, the untouched default rule keeps copies on different
   * hosts.
   */
  private static void spreadOverHostsIfPossible(Draft draft, Config config) {
    CrushMap crush = draft.map().crush();
    Rule initial = CrushMap.initial().rule(CrushMap.DEFAULT_RULE).orElseThrow();
    if (!crush.rule(initial.id()).equals(Optional.of(initial))) {
      return;
    }
    OsdMap next = draft.map().build();
    Rule overHosts =
        Rule.replicated(
            initial.id(), initial.name(), initial.root().orElseThrow(), CrushMap.HOST_TYPE);
    int needed = Math.max(2, config.get(MonitorSettings.OSD_POOL_DEFAULT_SIZE));
    for (Pool pool : next.pools()) {
      needed = pool.crushRule() == initial.id() ? Math.max(needed, pool.size()) : needed;
    }
    if (RuleReach.of(next, overHosts).domainCount() >= needed) {
      draft.map().crush(crush.edit().putRule(overHosts).build());
      draft.info(
          "there are "
              + needed
              + " hosts now, so "
              + initial.name()
              + " keeps copies on different hosts");
    }
  }
}
