package io.lazuli.protocol.config;

import static io.lazuli.protocol.auth.AuthMethod.CEPHX;
import static io.lazuli.protocol.auth.AuthMethod.NONE;
import static io.lazuli.protocol.auth.ConnectionMode.CRC;
import static io.lazuli.protocol.auth.ConnectionMode.SECURE;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;

import io.lazuli.protocol.auth.AuthMethod;
import io.lazuli.protocol.auth.ConnectionMode;
import java.time.Duration;
import java.util.List;

/** The settings of connections and authentication, shared by clients and daemons. */
public final class ProtocolSettings {
  public static final Setting<String> FSID = Setting.text("fsid", "", "The cluster's id.");
  public static final Setting<String> MON_HOST =
      Setting.text("mon_host", "", "The monitors' addresses or host names.");
  public static final Setting<String> KEYRING =
      Setting.text(
          "keyring",
          "/etc/ceph/$cluster.$name.keyring, /etc/ceph/$cluster.keyring, /etc/ceph/keyring",
          "Keyring files; the first that exists is used.");
  public static final Setting<String> KEYFILE =
      Setting.text("keyfile", "", "A file that holds only the key. Overrides `keyring`.");
  public static final Setting<String> KEY =
      Setting.text("key", "", "The key itself. Overrides `keyfile`.");

  public static final Setting<List<AuthMethod>> AUTH_CLIENT_REQUIRED =
      Setting.choices(
          "auth_client_required", List.of(CEPHX, NONE), "What a client accepts from the cluster.");
  public static final Setting<List<AuthMethod>> AUTH_SERVICE_REQUIRED =
      Setting.choices("auth_service_required", List.of(CEPHX), "What daemons accept from clients.");
  public static final Setting<List<AuthMethod>> AUTH_CLUSTER_REQUIRED =
      Setting.choices(
          "auth_cluster_required", List.of(CEPHX), "What daemons accept from each other.");
  public static final Setting<Duration> AUTH_MON_TICKET_TTL =
      Setting.duration(
          "auth_mon_ticket_ttl",
          ofDays(3),
          ofSeconds(4),
          ofDays(30),
          "How long a client that has lost the monitors can still reclaim its global id.");
  public static final Setting<Duration> AUTH_SERVICE_TICKET_TTL =
      Setting.duration(
          "auth_service_ticket_ttl",
          ofHours(1),
          ofSeconds(4),
          ofDays(30),
          "How long a ticket opens new connections to OSDs, and how often the key that seals tickets changes.");

  public static final Setting<List<ConnectionMode>> MS_CLIENT_MODE =
      Setting.choices(
          "ms_client_mode", List.of(CRC, SECURE), "Modes that a client asks of OSDs, best first.");
  public static final Setting<List<ConnectionMode>> MS_SERVICE_MODE =
      Setting.choices("ms_service_mode", List.of(CRC, SECURE), "Modes that OSDs allow clients.");
  public static final Setting<List<ConnectionMode>> MS_CLUSTER_MODE =
      Setting.choices("ms_cluster_mode", List.of(CRC, SECURE), "Modes between OSDs, best first.");
  public static final Setting<List<ConnectionMode>> MS_MON_CLIENT_MODE =
      Setting.choices(
          "ms_mon_client_mode",
          List.of(SECURE, CRC),
          "Modes that clients and OSDs ask of monitors, best first.");
  public static final Setting<List<ConnectionMode>> MS_MON_SERVICE_MODE =
      Setting.choices("ms_mon_service_mode", List.of(SECURE, CRC), "Modes that monitors allow.");

  public static final Setting<Integer> MS_ASYNC_OP_THREADS =
      Setting.count(
          "ms_async_op_threads",
          0,
          0,
          64,
          "Network threads; 0 means one for every four cores, from 1 to 4.");
  public static final Setting<Duration> MS_CONNECTION_READY_TIMEOUT =
      Setting.duration(
          "ms_connection_ready_timeout",
          ofSeconds(10),
          ofMillis(100),
          ofMinutes(10),
          "How long connecting and authenticating may take.");
  public static final Setting<Integer> MS_MAX_HANDSHAKES =
      Setting.count(
          "ms_max_handshakes",
          1024,
          1,
          65536,
          "Peers that may be authenticating at once; one more displaces the oldest.");
  public static final Setting<Integer> MS_MAX_CONNECTIONS =
      Setting.count("ms_max_connections", 16384, 1, 1 << 20, "Connections that a daemon accepts.");
  public static final Setting<Long> MS_MAX_MESSAGE_SIZE =
      Setting.bytes(
          "ms_max_message_size",
          160L << 20,
          1L << 20,
          1L << 30,
          "The largest message; a larger one closes its connection.");
  public static final Setting<Long> MS_RECEIVE_BUDGET =
      Setting.bytes(
          "ms_receive_budget",
          128L << 20,
          1L << 20,
          1L << 40,
          "Memory for clients' messages that have partly arrived; beyond it they wait their turn.");
  public static final Setting<Duration> MS_STALL_TIMEOUT =
      Setting.duration(
          "ms_stall_timeout",
          ofSeconds(30),
          ofMillis(100),
          ofHours(1),
          "How long a peer may leave a message half sent, or read nothing of what waits for it.");

  public static final Setting<Duration> CLIENT_MOUNT_TIMEOUT =
      Setting.duration(
          "client_mount_timeout",
          ofMinutes(5),
          ofMillis(100),
          ofDays(1),
          "How long a client looks for a first monitor.");
  public static final Setting<Duration> MON_CLIENT_HUNT_INTERVAL =
      Setting.duration(
          "mon_client_hunt_interval",
          ofSeconds(1),
          ofMillis(10),
          ofMinutes(1),
          "How long a silent monitor is waited for before the next is tried too.");
  public static final Setting<Duration> MON_CLIENT_PING_TIMEOUT =
      Setting.duration(
          "mon_client_ping_timeout",
          ofSeconds(6),
          ofMillis(300),
          ofMinutes(10),
          "How long the monitor in use may stay silent before another is sought.");

  public static final List<Setting<?>> ALL =
      List.of(
          FSID,
          MON_HOST,
          KEYRING,
          KEYFILE,
          KEY,
          AUTH_CLIENT_REQUIRED,
          AUTH_SERVICE_REQUIRED,
          AUTH_CLUSTER_REQUIRED,
          AUTH_MON_TICKET_TTL,
          AUTH_SERVICE_TICKET_TTL,
          MS_CLIENT_MODE,
          MS_SERVICE_MODE,
          MS_CLUSTER_MODE,
          MS_MON_CLIENT_MODE,
          MS_MON_SERVICE_MODE,
          MS_ASYNC_OP_THREADS,
          MS_CONNECTION_READY_TIMEOUT,
          MS_MAX_HANDSHAKES,
          MS_MAX_CONNECTIONS,
          MS_MAX_MESSAGE_SIZE,
          MS_RECEIVE_BUDGET,
          MS_STALL_TIMEOUT,
          CLIENT_MOUNT_TIMEOUT,
          MON_CLIENT_HUNT_INTERVAL,
          MON_CLIENT_PING_TIMEOUT);

  private ProtocolSettings() {}
}
