package io.lazuli.osd.settings;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;

import io.lazuli.bluestore.cache.MemoryBudget;
import io.lazuli.protocol.config.Setting;
import java.time.Duration;
import java.util.List;

/** The settings of an OSD. Those in {@link Timing} follow {@code ceph config set} at once. */
public final class OsdSettings {
  public static final Setting<String> OSD_DATA =
      Setting.text(
          "osd_data",
          "/var/lib/lazuli/$name",
          "The folder with `block` and, optionally, `block.db` and `block.wal`: the devices, or links to them.");
  public static final Setting<Long> OSD_MEMORY_TARGET =
      Setting.bytes(
          "osd_memory_target",
          1L << 30,
          MemoryBudget.MIN_BYTES,
          1L << 40,
          "Memory for the whole process. A lower cgroup limit takes its place.");
  public static final Setting<Integer> OSD_OP_NUM_SHARDS =
      Setting.count(
          "osd_op_num_shards",
          0,
          0,
          64,
          "Threads that run PGs and their sockets; 0 means one for every four cores, from 1 to 8.");
  public static final Setting<Duration> OSD_HEARTBEAT_GRACE =
      Setting.duration(
          "osd_heartbeat_grace",
          ofSeconds(10),
          ofSeconds(2),
          ofMinutes(10),
          "How long a peer may be silent before it is reported. A dead process is reported at once.");
  public static final Setting<Duration> OSD_DEVICE_TIMEOUT =
      Setting.duration(
          "osd_device_timeout",
          ofSeconds(60),
          ofSeconds(2),
          ofHours(1),
          "How long a write to the device may take before the OSD takes itself out of service.");
  public static final Setting<Duration> OSD_OP_COMPLAINT_TIME =
      Setting.duration(
          "osd_op_complaint_time",
          ofSeconds(30),
          ofMillis(100),
          ofHours(1),
          "The age at which a request is logged and reported as slow.");
  public static final Setting<Duration> OSD_SCRUB_MIN_INTERVAL =
      Setting.duration(
          "osd_scrub_min_interval",
          ofDays(1),
          ofSeconds(1),
          ofDays(365),
          "How often a PG's objects, sizes and attributes are compared.");
  public static final Setting<Duration> OSD_DEEP_SCRUB_INTERVAL =
      Setting.duration(
          "osd_deep_scrub_interval",
          ofDays(7),
          ofSeconds(1),
          ofDays(365),
          "How often all of a PG's data is read and compared.");
  public static final Setting<String> CRUSH_DEVICE_CLASS =
      Setting.text(
          "crush_device_class",
          "",
          "The class of a new OSD; `hdd` or `ssd` by the device if empty.");
  public static final Setting<String> PUBLIC_ADDR =
      Setting.text(
          "public_addr",
          "",
          "The IP address, and perhaps port, to listen on; if empty, the address that faces the monitors.");
  public static final Setting<Integer> MS_BIND_PORT_MIN =
      Setting.count("ms_bind_port_min", 6800, 1, 65535, "The first port that an OSD may take.");
  public static final Setting<Integer> MS_BIND_PORT_MAX =
      Setting.count("ms_bind_port_max", 7300, 1, 65535, "The last port that an OSD may take.");
  public static final Setting<String> HOST =
      Setting.text("host", "", "The CRUSH host of a new OSD; this host's name if empty.");

  public static final List<Setting<?>> ALL =
      List.of(
          OSD_DATA,
          OSD_MEMORY_TARGET,
          OSD_OP_NUM_SHARDS,
          OSD_HEARTBEAT_GRACE,
          OSD_DEVICE_TIMEOUT,
          OSD_OP_COMPLAINT_TIME,
          OSD_SCRUB_MIN_INTERVAL,
          OSD_DEEP_SCRUB_INTERVAL,
          CRUSH_DEVICE_CLASS,
          PUBLIC_ADDR,
          MS_BIND_PORT_MIN,
          MS_BIND_PORT_MAX,
          HOST);

  private OsdSettings() {}
}
