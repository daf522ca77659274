package io.lazuli.monitor.pools;

import io.lazuli.crush.CrushMap;
import io.lazuli.crush.Rule;
import io.lazuli.monitor.placement.RuleReach;
import io.lazuli.monitor.state.Names;
import io.lazuli.protocol.config.Quantities;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.map.pool.ErasureProfile;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Checks erasure profiles, and derives their rules. */
public final class ErasureProfiles {
  /** What the kernel's client can address. */
  private static final int MAX_SHARDS = 32;

  private static final int BLOCK_BYTES = 4096;
  private static final int MAX_STRIPE_UNIT_BYTES = 4 << 20;
  private static final String FAILURE_DOMAIN = "crush-failure-domain";
  private static final String ROOT = "crush-root";
  private static final String DEVICE_CLASS = "crush-device-class";
  private static final String STRIPE_UNIT = "stripe_unit";

  /** All of these name Reed-Solomon, which is the one code there is. */
  private static final Map<String, List<String>> CHOICES =
      Map.of(
          "plugin", List.of("isa", "jerasure"),
          "technique", List.of("reed_sol_van", "cauchy", "cauchy_good", "cauchy_orig"),
          "w", List.of("8"));

  private static final List<String> KEYS =
      List.of(
          "k", "m", "plugin", "technique", "w", STRIPE_UNIT, ROOT, FAILURE_DOMAIN, DEVICE_CLASS);

  private ErasureProfiles() {}

  /** A profile from words such as "k=4", with the defaults filled in. */
  public static ErasureProfile parse(String name, List<String> words) {
    Map<String, String> settings = new TreeMap<>(ErasureProfile.of(name, 2, 2).settings());
    for (String word : words) {
      String[] pair = word.split("=", 2);
      if (pair.length != 2 || !KEYS.contains(pair[0])) {
        throw invalid(
            "'" + word + "' is not KEY=VALUE with one of the keys " + String.join(", ", KEYS));
      }
      if (!CHOICES.getOrDefault(pair[0], List.of(pair[1])).contains(pair[1])) {
        throw invalid(word + " is not supported; choose from " + CHOICES.get(pair[0]));
      }
      settings.put(pair[0], pair[1]);
    }
    settings.computeIfPresent(STRIPE_UNIT, (key, text) -> Long.toString(stripeUnit(text)));
    ErasureProfile profile = new ErasureProfile(Names.require("profile", name), settings);
    if (!(settings.get("k") + " " + settings.get("m")).matches("\\d{1,4} \\d{1,4}")
        || profile.dataShards() < 2
        || profile.parityShards() < 1
        || profile.shards() > MAX_SHARDS) {
      throw invalid(
          "k=%s m=%s is impossible: k must be at least 2, m at least 1, and k+m at most %d"
              .formatted(settings.get("k"), settings.get("m"), MAX_SHARDS));
    }
    return profile;
  }

  public static ErasureProfile named(String name, OsdMap map) {
    return Optional.ofNullable(map.policy().erasureProfiles().get(name))
        .orElseThrow(
            () -> new ErrnoException(Errno.ENOENT, "unknown erasure code profile '" + name + "'"));
  }

  /** Unless the profile says otherwise, its failure domain is that of the default rule. */
  public static Rule ruleFor(ErasureProfile profile, String ruleName, CrushMap crush) {
    Map<String, String> settings = profile.settings();
    int usual =
        crush.rule(CrushMap.DEFAULT_RULE).map(Rule::failureDomain).orElse(CrushMap.HOST_TYPE);
    return Rule.erasure(
        crush.freeRuleId(),
        ruleName,
        Rules.root(
            settings.getOrDefault(ROOT, crush.nameOf(CrushMap.DEFAULT_ROOT)),
            settings.getOrDefault(DEVICE_CLASS, ""),
            crush),
        Rules.type(settings.getOrDefault(FAILURE_DOMAIN, crush.typeName(usual)), crush),
        profile.shards());
  }

  /** Refuses a profile whose shards the rule cannot keep apart. */
  public static void requireRoom(ErasureProfile profile, Rule rule, OsdMap map) {
    RuleReach reach = RuleReach.of(map, rule);
    if (reach.domainCount() < profile.shards()) {
      throw invalid(
          "k=%d m=%d needs %s; add some, or choose a smaller k, m or %s"
              .formatted(
                  profile.dataShards(),
                  profile.parityShards(),
                  reach.shortfall(profile.shards()),
                  FAILURE_DOMAIN));
    }
  }

  /** Refuses to touch a profile that a pool uses. */
  public static void requireUnused(String name, OsdMap map) {
    List<String> users =
        map.pools().stream()
            .filter(pool -> pool.erasure().filter(it -> it.name().equals(name)).isPresent())
            .map(Pool::name)
            .toList();
    if (!users.isEmpty()) {
      throw new ErrnoException(
          Errno.EBUSY,
          "%s pool(s) are using the erasure code profile '%s'"
              .formatted(String.join(" ", users), name));
    }
  }

  private static long stripeUnit(String text) {
    long bytes = Quantities.parseBytes(text);
    if (bytes < BLOCK_BYTES || bytes % BLOCK_BYTES != 0 || bytes > MAX_STRIPE_UNIT_BYTES) {
      throw invalid("stripe_unit=" + text + " must be a multiple of 4K, and at most 4M");
    }
    return bytes;
  }

  private static ErrnoException invalid(String cause) {
    return new ErrnoException(Errno.EINVAL, cause);
  }
}
