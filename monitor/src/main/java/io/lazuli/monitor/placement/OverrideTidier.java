package io.lazuli.monitor.placement;

import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.OsdMapEditor;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.PgOverride;
import io.lazuli.protocol.map.Placement;
import io.lazuli.protocol.map.Pool;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Drops the overrides that a change makes useless or unlawful, in the same epoch. Otherwise an old
 * substitution could put two copies into one failure domain.
 */
public final class OverrideTidier {
  private final OsdMap next;
  private final Map<Integer, RuleReach> reaches = new HashMap<>();

  private OverrideTidier(OsdMap next) {
    this.next = next;
  }

  public static void tidy(OsdMapEditor editor) {
    if (editor.isEmpty()) {
      return;
    }
    OverrideTidier remapped = new OverrideTidier(editor.build());
    remapped
        .next
        .overrides()
        .forEach(
            (pg, override) ->
                editor.putOverride(pg, override.withRemaps(remapped.lawfulRemaps(pg, override))));
    OsdMap next = editor.build();
    next.overrides()
        .forEach(
            (pg, override) -> {
              List<Integer> temp = override.temp();
              if (!temp.isEmpty()
                  && (temp.stream().noneMatch(next::isUp)
                      || isRedundant(temp, next.placement(pg)))) {
                editor.pgTemp(pg, List.of());
              }
            });
  }

  private static boolean isRedundant(List<Integer> temp, Placement placement) {
    return temp.equals(placement.up()) && placement.primary() == placement.upPrimary();
  }

  private List<PgOverride.Remap> lawfulRemaps(PgId pg, PgOverride override) {
    if (override.remaps().isEmpty()) {
      return List.of();
    }
    Pool pool = next.pool(pg.pool()).orElseThrow();
    RuleReach reach = reaches.computeIfAbsent(pool.crushRule(), rule -> RuleReach.of(next, rule));
    List<Integer> homes = new ArrayList<>(next.crushChoice(pool, pg.seed()));
    List<PgOverride.Remap> effective = new ArrayList<>();
    for (PgOverride.Remap remap : override.remaps()) {
      if (reach.weights().containsKey(remap.to()) && remap.applyTo(homes)) {
        effective.add(remap);
      }
    }
    return reach.allows(homes) ? effective : List.of();
  }
}
