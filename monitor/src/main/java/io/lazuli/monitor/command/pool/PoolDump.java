package io.lazuli.monitor.command.pool;

import io.lazuli.monitor.command.Json;
import io.lazuli.monitor.command.Texts;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Flag;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.map.pool.ErasureProfile;
import io.lazuli.protocol.map.pool.PoolFlag;
import io.lazuli.protocol.map.pool.Quota;
import java.util.List;

/** A pool as {@code ceph osd dump} and {@code ceph osd pool ls detail} show it. */
public final class PoolDump {
  private static final int REPLICATED = 1;
  private static final int ERASURE = 3;

  private PoolDump() {}

  public static Json json(Pool pool) {
    List<Json> snapshots =
        pool.snapshots().named().stream()
            .map(it -> Json.of("snapid", it.id()).put("stamp", it.created()).put("name", it.name()))
            .toList();
    return Json.of("pool", pool.id())
        .put("pool_id", pool.id())
        .put("pool_name", pool.name())
        .put("create_time", pool.created())
        .put("flags", Flag.toBits(pool.flags()))
        .put("flags_names", Flag.join(pool.flags(), ","))
        .put("type", pool.isErasure() ? ERASURE : REPLICATED)
        .put("size", pool.size())
        .put("min_size", pool.minSize())
        .put("crush_rule", pool.crushRule())
        .put("pg_autoscale_mode", "off")
        .put("pg_num", pool.pgCount())
        .put("pg_placement_num", pool.placementCount())
        .put("pg_num_target", pool.pgCount())
        .put("pg_placement_num_target", pool.pgCount())
        .put("last_change", pool.changedIn().toString())
        .put("snap_mode", pool.has(PoolFlag.POOL_SNAPS) ? "pool" : "selfmanaged")
        .put("snap_seq", pool.snapshots().sequence())
        .put("pool_snaps", snapshots)
        .put("quota_max_bytes", pool.quota().maxBytes())
        .put("quota_max_objects", pool.quota().maxObjects())
        .put("erasure_code_profile", pool.erasure().map(ErasureProfile::name).orElse(""))
        .put("stripe_width", stripeWidth(pool))
        .put("options", pool.options())
        .put("application_metadata", pool.applications());
  }

  public static String text(Pool pool) {
    StringBuilder text =
        new StringBuilder(
            "pool %d '%s' %s size %d min_size %d crush_rule %d object_hash rjenkins pg_num %d pgp_num %d autoscale_mode off last_change %s flags %s"
                .formatted(
                    pool.id(),
                    pool.name(),
                    pool.erasure().map(it -> "erasure profile " + it.name()).orElse("replicated"),
                    pool.size(),
                    pool.minSize(),
                    pool.crushRule(),
                    pool.pgCount(),
                    pool.placementCount(),
                    pool.changedIn(),
                    Flag.join(pool.flags(), ",")));
    if (!pool.quota().equals(Quota.NONE)) {
      text.append(" max_bytes ")
          .append(pool.quota().maxBytes())
          .append(" max_objects ")
          .append(pool.quota().maxObjects());
    }
    text.append(" stripe_width ").append(stripeWidth(pool));
    pool.options()
        .forEach((name, value) -> text.append(' ').append(name).append(' ').append(value));
    if (!pool.applications().isEmpty()) {
      text.append(" application ")
          .append(ByteString.printable(String.join(",", pool.applications().keySet())));
    }
    pool.snapshots()
        .named()
        .forEach(
            it ->
                text.append(
                    "\n\tsnap %d '%s' %s"
                        .formatted(
                            it.id(), ByteString.printable(it.name()), Texts.time(it.created()))));
    return text.toString();
  }

  private static int stripeWidth(Pool pool) {
    return pool.erasure()
        .map(profile -> profile.dataShards() * profile.stripeUnitBytes())
        .orElse(0);
  }
}
