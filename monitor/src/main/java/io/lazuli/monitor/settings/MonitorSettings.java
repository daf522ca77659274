package io.lazuli.monitor.settings;

import io.lazuli.protocol.config.Setting;
import java.time.Duration;
import java.util.List;

/** The settings of a monitor. All but {@link #READ_AT_START} can be changed while it runs. */
public final class MonitorSettings {
  public static final Setting<String> MON_DATA =
      Setting.text("mon_data", "/var/lib/lazuli/mon.$id", "The folder of a monitor's store.");
  public static final Setting<Integer> MON_MANAGER_PORT =
      Setting.count(
          "mon_manager_port",
          0,
          0,
          65535,
          "Where a monitor answers what stock clients send to Ceph's manager; 0 takes a free port.");
  public static final Setting<Integer> MON_SNAPSHOT_INTERVAL =
      Setting.count(
          "mon_snapshot_interval",
          1000,
          10,
          1_000_000,
          "Entries of the Raft log between two snapshots. Read at start.");
  public static final Setting<Integer> MON_MIN_OSDMAP_EPOCHS =
      Setting.count(
          "mon_min_osdmap_epochs",
          500,
          1,
          1_000_000,
          "Old OSD maps kept even when every PG is clean.");
  public static final Setting<Duration> MON_OSD_DOWN_OUT_INTERVAL =
      Setting.duration(
          "mon_osd_down_out_interval",
          Duration.ofMinutes(10),
          Duration.ZERO,
          Duration.ofDays(30),
          "How long an OSD is down before its data is copied elsewhere; 0 means never.");
  public static final Setting<Double> MON_OSD_MIN_IN_RATIO =
      Setting.ratio(
          "mon_osd_min_in_ratio",
          0.75,
          0,
          1,
          "With a smaller share of OSDs in, no more are marked out automatically.");
  public static final Setting<Duration> MON_OSD_REPORT_TIMEOUT =
      Setting.duration(
          "mon_osd_report_timeout",
          Duration.ofMinutes(1),
          Duration.ofSeconds(5),
          Duration.ofDays(1),
          "How long an OSD may be silent to the monitors before it is marked down.");
  public static final Setting<Duration> MON_OSD_BLOCKLIST_DEFAULT_EXPIRE =
      Setting.duration(
          "mon_osd_blocklist_default_expire",
          Duration.ofHours(1),
          Duration.ofSeconds(1),
          Duration.ofDays(3650),
          "How long a client stays fenced unless the request says otherwise.");
  public static final Setting<Integer> MON_MAX_PG_PER_OSD =
      Setting.count(
          "mon_max_pg_per_osd",
          1000,
          1,
          100_000,
          "Pools cannot be made or grown beyond this many PG copies for each OSD.");
  public static final Setting<Boolean> MON_ALLOW_POOL_DELETE =
      Setting.flag("mon_allow_pool_delete", false, "Whether pools can be deleted.");
  public static final Setting<Boolean> MON_ALLOW_POOL_SIZE_ONE =
      Setting.flag("mon_allow_pool_size_one", false, "Whether a pool can be reduced to one copy.");
  public static final Setting<Duration> MON_BALANCER_INTERVAL =
      Setting.duration(
          "mon_balancer_interval",
          Duration.ofSeconds(10),
          Duration.ofSeconds(1),
          Duration.ofDays(1),
          "The pause between two rounds of the balancer.");
  public static final Setting<Integer> OSD_POOL_DEFAULT_SIZE =
      Setting.count("osd_pool_default_size", 3, 1, 10, "Copies in a new replicated pool.");
  public static final Setting<Integer> OSD_POOL_DEFAULT_PG_NUM =
      Setting.count(
          "osd_pool_default_pg_num",
          0,
          0,
          65536,
          "PGs of a new pool; 0 chooses by the number of OSDs.");
  public static final Setting<Integer> OSD_CRUSH_CHOOSELEAF_TYPE =
      Setting.count(
          "osd_crush_chooseleaf_type",
          -1,
          -1,
          10,
          "The failure domain of a new cluster's default rule: 0 is the OSD, 1 the host. With -1 it is the OSD until there are enough hosts.");

  public static final List<Setting<?>> ALL =
      List.of(
          MON_DATA,
          MON_MANAGER_PORT,
          MON_SNAPSHOT_INTERVAL,
          MON_MIN_OSDMAP_EPOCHS,
          MON_OSD_DOWN_OUT_INTERVAL,
          MON_OSD_MIN_IN_RATIO,
          MON_OSD_REPORT_TIMEOUT,
          MON_OSD_BLOCKLIST_DEFAULT_EXPIRE,
          MON_MAX_PG_PER_OSD,
          MON_ALLOW_POOL_DELETE,
          MON_ALLOW_POOL_SIZE_ONE,
          MON_BALANCER_INTERVAL,
          OSD_POOL_DEFAULT_SIZE,
          OSD_POOL_DEFAULT_PG_NUM,
          OSD_CRUSH_CHOOSELEAF_TYPE);

  /** Those that do not follow {@code ceph config set}. */
  public static final List<Setting<?>> READ_AT_START =
      List.of(MON_DATA, MON_MANAGER_PORT, MON_SNAPSHOT_INTERVAL);

  private MonitorSettings() {}
}
