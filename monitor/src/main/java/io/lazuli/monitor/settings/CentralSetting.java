package io.lazuli.monitor.settings;

import io.lazuli.monitor.state.ClusterState;
import io.lazuli.monitor.state.Table;
import io.lazuli.protocol.entity.EntityName;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * One value of {@code ceph config}.
 *
 * @param section "global", a type such as "osd", or a name such as "osd.3"
 */
public record CentralSetting(String section, String name, String value) {
  public static final String GLOBAL = "global";

  /** Every stored value. */
  public static List<CentralSetting> all(ClusterState state) {
    List<CentralSetting> all = new ArrayList<>();
    state
        .table(Table.CONFIG)
        .forEach(
            (key, value) -> {
              int slash = key.lastIndexOf('/');
              all.add(
                  new CentralSetting(
                      key.substring(0, slash), key.substring(slash + 1), value.text()));
            });
    return all;
  }

  /** The values that reach a section, by name. The most specific section wins. */
  public static Map<String, CentralSetting> reaching(ClusterState state, String section) {
    Map<String, CentralSetting> found = new TreeMap<>();
    all(state).stream()
        .filter(setting -> setting.reaches(section))
        .sorted(Comparator.comparingInt(CentralSetting::specificity))
        .forEach(setting -> found.put(setting.name, setting));
    return found;
  }

  /** The values for one participant. */
  public static Map<String, String> valuesFor(ClusterState state, EntityName who) {
    Map<String, String> values = new TreeMap<>();
    reaching(state, who.toString()).forEach((name, setting) -> values.put(name, setting.value));
    return values;
  }

  /** The key in {@link Table#CONFIG}. */
  public static String key(String section, String name) {
    return section + "/" + name;
  }

  private boolean reaches(String who) {
    return section.equals(GLOBAL) || section.equals(who) || who.startsWith(section + ".");
  }

  private int specificity() {
    return section.equals(GLOBAL) ? 0 : section.length();
  }
}
