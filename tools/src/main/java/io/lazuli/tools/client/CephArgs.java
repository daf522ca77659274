package io.lazuli.tools.client;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.IDefaultValueProvider;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * The variable {@code CEPH_ARGS}: flags that the command line overrides. Those that the command
 * does not have are settings of ceph.conf.
 */
public final class CephArgs implements IDefaultValueProvider {
  private static final String VARIABLE = "CEPH_ARGS";

  private final Map<String, String> flags = new LinkedHashMap<>();
  private boolean hasStrayWord;

  public CephArgs() {
    String last = null;
    for (String word : Objects.requireNonNullElse(System.getenv(VARIABLE), "").split("\\s+", -1)) {
      if (word.startsWith("-")) {
        String[] parts = word.split("=", 2);
        String flag = parts[0].replace('_', '-');
        flags.remove(flag);
        flags.put(flag, parts.length == 2 ? parts[1] : "true");
        last = parts.length == 2 ? null : flag;
      } else if (last != null && !word.isEmpty()) {
        flags.put(last, word);
        last = null;
      } else {
        hasStrayWord |= !word.isEmpty();
      }
    }
  }

  @Override
  public @Nullable String defaultValue(ArgSpec argument) {
    String value = null;
    for (Map.Entry<String, String> flag : flags.entrySet()) {
      if (argument instanceof OptionSpec option
          && List.of(option.names()).contains(flag.getKey())) {
        value = flag.getValue();
      }
    }
    return value;
  }

  /** The flags that are not the command's own, by the names of their settings. */
  Map<String, String> settings(CommandSpec command) {
    // Not quoted, since it may be a key.
    if (hasStrayWord) {
      throw new IllegalArgumentException(VARIABLE + " holds a word that belongs to no flag");
    }
    if (!flags.getOrDefault("--cluster", "ceph").equals("ceph")) {
      throw new IllegalArgumentException(
          VARIABLE + ": --cluster is not supported; name its file with --conf");
    }
    Map<String, String> settings = new LinkedHashMap<>();
    flags.forEach(
        (flag, value) -> {
          if (command.optionsMap().containsKey(flag)) {
            return;
          }
          if (!flag.startsWith("--")) {
            throw new IllegalArgumentException(VARIABLE + ": there is no flag " + flag);
          }
          settings.put(flag.substring(2), value);
        });
    return settings;
  }
}
