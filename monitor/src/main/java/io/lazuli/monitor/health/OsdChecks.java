package io.lazuli.monitor.health;

import io.lazuli.crush.CrushMap;
import io.lazuli.monitor.health.Findings.Trouble;
import io.lazuli.monitor.live.ClusterStats;
import io.lazuli.monitor.live.ClusterView;
import io.lazuli.monitor.live.FlapDamper;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Flag;
import io.lazuli.protocol.map.ClusterFlag;
import io.lazuli.protocol.map.OsdFlag;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.OsdMap;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The health of OSDs. */
final class OsdChecks {
  private static final String MAKE_ROOM =
      "Delete data or add OSDs; 'ceph osd df' shows how full each one is.";
  private static final Trouble DOWN =
      Trouble.warning(
          "OSD_DOWN",
          "%d osds down",
          "Start the OSD; its log says why it stopped. If its disk has failed, run 'ceph osd out ID' and replace the disk.");
  private static final Trouble HOST_DOWN =
      Trouble.warning(
          "OSD_HOST_DOWN",
          "%d hosts down",
          "Check the host's power and network, then start its OSDs.");
  private static final Trouble FLAPPING =
      Trouble.warning(
          "OSD_FLAPPING",
          "%d osds are kept down after flapping",
          "Check the OSD's network and its host's load. It is let back in by itself.");
  private static final Trouble SLOW =
      Trouble.warning(
          "SLOW_OPS",
          "%d osds have slow ops",
          "See to any inactive PGs first, then check the OSD's disk and its log.");
  private static final Trouble OWN_FLAGS =
      Trouble.warning(
          "OSD_FLAGS",
          "%d OSDs have {NOUP,NODOWN,NOIN,NOOUT} flags set",
          "When the maintenance is over, run 'ceph osd unset-group FLAG ID'.");
  private static final Map<OsdFlag, Trouble> FULLNESS =
      Map.of(
          OsdFlag.FULL,
              Trouble.error("OSD_FULL", "%d full osd(s)", "Writes are refused. " + MAKE_ROOM),
          OsdFlag.BACKFILLFULL,
              Trouble.warning("OSD_BACKFILLFULL", "%d backfillfull osd(s)", MAKE_ROOM),
          OsdFlag.NEARFULL, Trouble.warning("OSD_NEARFULL", "%d nearfull osd(s)", MAKE_ROOM));
  private static final Set<OsdFlag> MAINTENANCE =
      Set.of(OsdFlag.NOUP, OsdFlag.NODOWN, OsdFlag.NOIN, OsdFlag.NOOUT);

  private OsdChecks() {}

  static void run(ClusterView view, Findings findings) {
    checkPresence(view, findings);
    checkFlags(view.map(), findings);
    List<OsdInfo> up = view.map().osds().stream().filter(OsdInfo::isUp).toList();
    FULLNESS.forEach(
        (flag, trouble) ->
            findings.report(
                trouble,
                up.stream().filter(osd -> osd.has(flag) && osd.isIn()),
                osd ->
                    "osd.%d is %.0f%% full"
                        .formatted(osd.id(), 100 * view.stats().of(osd.id()).utilization())));
    findings.report(
        SLOW,
        up.stream().filter(osd -> view.stats().of(osd.id()).slowOps() > 0),
        osd -> "osd." + osd.id() + " has " + view.stats().of(osd.id()).slowOps() + " slow ops");
    passOnAlerts(up, view.stats(), findings);
  }

  private static void checkPresence(ClusterView view, Findings findings) {
    OsdMap map = view.map();
    CrushMap crush = map.crush();
    IntPredicate isMissed = osd -> map.isIn(osd) && !map.isUp(osd);
    List<Integer> missed = IntStream.range(0, map.osdSlots()).filter(isMissed).boxed().toList();
    findings.report(
        DOWN,
        missed.stream(),
        osd ->
            "osd."
                + osd
                + crush.parentOf(osd).map(host -> " (" + host.name() + ")").orElse("")
                + " is down");
    findings.report(
        HOST_DOWN,
        missed.stream()
            .map(osd -> crush.domainOf(osd, CrushMap.HOST_TYPE))
            .distinct()
            .filter(host -> host < 0 && crush.devicesUnder(host).noneMatch(map::isUp)),
        host ->
            "host "
                + crush.nameOf(host)
                + " ("
                + crush.devicesUnder(host).count()
                + " osds) is down");
    FlapDamper flaps = view.live().flaps();
    findings.report(
        FLAPPING,
        missed.stream().filter(osd -> !flaps.holdOf(osd).isZero()),
        osd -> "osd." + osd + " may boot again in " + flaps.holdOf(osd).toSeconds() + " s");
    findings.report(
        Trouble.warning(
            "TOO_FEW_OSDS", "there are no OSDs", "Start an OSD; until then nothing can be stored."),
        Stream.of(map).filter(it -> it.osdSlots() == 0),
        it -> "no OSD has booted");
  }

  private static void checkFlags(OsdMap map, Findings findings) {
    Set<ClusterFlag> flags = map.policy().flags();
    findings.report(
        Trouble.warning(
            "OSDMAP_FLAGS",
            Flag.join(flags, ",") + " flag(s) set",
            "When the maintenance is over, run 'ceph osd unset FLAG'."),
        flags.stream(),
        flag -> flag.word() + " is set");
    findings.report(
        OWN_FLAGS,
        map.osds().stream().filter(osd -> !Collections.disjoint(osd.flags(), MAINTENANCE)),
        osd ->
            "osd."
                + osd.id()
                + " has flags "
                + Flag.join(osd.flags().stream().filter(MAINTENANCE::contains).toList(), ","));
  }

  private static void passOnAlerts(List<OsdInfo> osds, ClusterStats stats, Findings findings) {
    Map<String, List<String>> byCode = new TreeMap<>();
    for (OsdInfo osd : osds) {
      stats
          .of(osd.id())
          .alerts()
          .forEach(
              (code, text) ->
                  byCode
                      .computeIfAbsent(code, unused -> new ArrayList<>())
                      .add("osd." + osd.id() + ": " + ByteString.printable(text)));
    }
    byCode.forEach(
        (code, lines) ->
            findings.report(
                Trouble.warning(
                    ByteString.printable(code),
                    "%d osds raise an alert",
                    "Each line says what its OSD needs."),
                lines.stream(),
                line -> line));
  }
}
