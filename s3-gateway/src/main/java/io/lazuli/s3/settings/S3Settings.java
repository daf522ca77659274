package io.lazuli.s3.settings;

import io.lazuli.protocol.config.Setting;
import java.time.Duration;
import java.util.List;

/** The settings of the S3 gateway. */
public final class S3Settings {
  public static final Setting<String> HOST =
      Setting.text("s3_host", "127.0.0.1", "The address to listen on; `0.0.0.0` for all.");
  public static final Setting<Integer> PORT =
      Setting.count("s3_port", 7480, 0, 65_535, "The port to listen on.");
  public static final Setting<String> TLS_CERTIFICATE =
      Setting.text(
          "s3_ssl_certificate",
          "",
          "A PEM file with the certificate chain. With it, the port speaks only TLS.");
  public static final Setting<String> TLS_KEY =
      Setting.text(
          "s3_ssl_private_key",
          "",
          "A PEM file with the key in PKCS#8, unless the certificate's file has it.");
  public static final Setting<String> DNS_NAMES =
      Setting.text(
          "s3_dns_name",
          "localhost",
          "The names, separated by commas, under which `BUCKET.NAME` is a virtual host.");
  public static final Setting<String> INDEX_POOL =
      Setting.text(
          "s3_index_pool",
          "s3.index",
          "The replicated pool for users, buckets, indexes and small objects. Created if missing.");
  public static final Setting<String> DATA_POOL =
      Setting.text(
          "s3_data_pool",
          "s3.data",
          "The pool, of any kind, for new data. Created if missing. Older data is read where it lies.");
  public static final Setting<Long> INLINE_BYTES =
      Setting.bytes(
          "s3_inline_size",
          16 << 10,
          0,
          32 << 10,
          "Objects up to this size are stored in the index.");
  public static final Setting<Integer> SHARD_ROWS =
      Setting.count(
          "s3_max_objs_per_shard",
          4096,
          8,
          65_536,
          "The rows at which an index shard of a new bucket splits.");
  public static final Setting<Integer> MAX_CONNECTIONS =
      Setting.count(
          "s3_max_connections", 1024, 1, 65_536, "Further connections are closed at once.");
  public static final Setting<Duration> CLIENT_TIMEOUT =
      Setting.duration(
          "s3_request_timeout",
          Duration.ofSeconds(65),
          Duration.ofSeconds(1),
          Duration.ofHours(1),
          "How long a client may be idle, or take to send a request's head.");
  public static final Setting<Long> MEMORY =
      Setting.bytes(
          "s3_buffer_size",
          128L << 20,
          16L << 20,
          64L << 30,
          "The memory for transfers at full speed, and half as much again for large documents.");
  public static final Setting<Duration> GC_GRACE =
      Setting.duration(
          "s3_gc_obj_min_wait",
          Duration.ofMinutes(5),
          Duration.ofSeconds(1),
          Duration.ofDays(7),
          "How long unused data is kept after the last sign of a reader or writer. Give all gateways the same.");
  public static final Setting<Duration> GC_PERIOD =
      Setting.duration(
          "s3_gc_processor_period",
          Duration.ofMinutes(1),
          Duration.ofSeconds(1),
          Duration.ofDays(7),
          "How often one of the gateways looks for unused data.");
  public static final Setting<Duration> LIFECYCLE_PERIOD =
      Setting.duration(
          "s3_lc_period",
          Duration.ofHours(6),
          Duration.ofSeconds(1),
          Duration.ofDays(7),
          "How often one of the gateways applies lifecycle rules.");

  public static final List<Setting<?>> ALL =
      List.of(
          HOST,
          PORT,
          TLS_CERTIFICATE,
          TLS_KEY,
          DNS_NAMES,
          INDEX_POOL,
          DATA_POOL,
          INLINE_BYTES,
          SHARD_ROWS,
          MAX_CONNECTIONS,
          CLIENT_TIMEOUT,
          MEMORY,
          GC_GRACE,
          GC_PERIOD,
          LIFECYCLE_PERIOD);

  private S3Settings() {}
}
