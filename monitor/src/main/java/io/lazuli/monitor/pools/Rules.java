package io.lazuli.monitor.pools;

import io.lazuli.crush.CrushMap;
import io.lazuli.crush.Rule;
import io.lazuli.monitor.state.Names;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.map.OsdMapEditor;

/** Looking up and adding CRUSH rules by the words that operators use. */
public final class Rules {
  /** Stock clients keep a pool's rule in one byte. */
  private static final int MAX_RULES = 256;

  private Rules() {}

  public static Rule named(String name, CrushMap crush) {
    return crush
        .ruleNamed(name)
        .orElseThrow(
            () -> new ErrnoException(Errno.ENOENT, "specified rule " + name + " doesn't exist"));
  }

  /** Where a rule starts; an empty class means all devices. */
  public static Rule.Take root(String bucket, String deviceClass, CrushMap crush) {
    int id =
        crush
            .bucketNamed(bucket)
            .orElseThrow(
                () -> new ErrnoException(Errno.ENOENT, "root item " + bucket + " does not exist"))
            .id();
    if (!deviceClass.isEmpty() && !crush.deviceClasses().containsValue(deviceClass)) {
      throw new ErrnoException(Errno.EINVAL, "device class " + deviceClass + " does not exist");
    }
    return new Rule.Take(id, deviceClass);
  }

  public static int type(String name, CrushMap crush) {
    return crush
        .typeNamed(name)
        .orElseThrow(
            () ->
                new ErrnoException(
                    Errno.EINVAL,
                    "unknown type '" + name + "'; the types are " + crush.types().values()));
  }

  public static Rule add(Rule rule, OsdMapEditor map) {
    Names.require("rule", rule.name());
    if (rule.id() >= MAX_RULES) {
      throw new ErrnoException(
          Errno.ERANGE, "a cluster has at most " + MAX_RULES + " rules; remove an unused one");
    }
    map.crush(map.crush().edit().putRule(rule).build());
    return rule;
  }
}
