package io.lazuli.monitor.placement;

import io.lazuli.crush.CrushMap;
import io.lazuli.crush.Rule;
import io.lazuli.crush.Weights;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.Placement;
import io.lazuli.protocol.map.Pool;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * The OSDs on which a rule can place data now.
 *
 * @param domainType the type of bucket that holds at most one copy of a PG
 * @param weights CRUSH weight times reweight, for the OSDs where that is not zero
 */
public record RuleReach(CrushMap crush, int domainType, Map<Integer, Double> weights) {
  public static RuleReach of(OsdMap map, int ruleId) {
    return map.crush()
        .rule(ruleId)
        .map(rule -> of(map, rule))
        .orElseGet(() -> new RuleReach(map.crush(), CrushMap.DEVICE_TYPE, Map.of()));
  }

  /** The rule need not be in the map yet. */
  public static RuleReach of(OsdMap map, Rule rule) {
    Map<Integer, Double> weights = new TreeMap<>();
    map.crush()
        .candidates(rule)
        .forEach(
            (osd, weight) -> {
              boolean isInDomain =
                  rule.failureDomain() == CrushMap.DEVICE_TYPE
                      || map.crush().domainOf(osd, rule.failureDomain()) != osd;
              if (map.isIn(osd) && isInDomain) {
                weights.put(osd, Weights.toDouble(weight) * Weights.toDouble(map.weight(osd)));
              }
            });
    return new RuleReach(map.crush(), rule.failureDomain(), weights);
  }

  public int domainOf(int osd) {
    return crush.domainOf(osd, domainType);
  }

  /** The most copies or shards that the rule can place. */
  public int domainCount() {
    return (int) weights.keySet().stream().mapToInt(this::domainOf).distinct().count();
  }

  /** Such as "6 failure domains of type host, but only 4 are in". */
  public String shortfall(int needed) {
    return "%d failure domains of type %s, but only %d are in"
        .formatted(needed, crush.typeName(domainType), domainCount());
  }

  /** Whether these are reachable OSDs, each in a domain of its own. Gaps are ignored. */
  public boolean allows(List<Integer> osds) {
    Set<Integer> domains = new HashSet<>();
    return osds.stream()
        .filter(osd -> osd != Placement.NONE)
        .allMatch(osd -> weights.containsKey(osd) && domains.add(domainOf(osd)));
  }

  /**
   * How many of a pool's PGs each OSD should hold. Shares follow weight, except that no domain can
   * hold more than one copy of every PG; what it cannot take goes to the others.
   */
  public Map<Integer, Double> shares(Pool pool) {
    Map<Integer, Double> domainWeights = new HashMap<>();
    weights.forEach((osd, weight) -> domainWeights.merge(domainOf(osd), weight, Double::sum));
    double copiesLeft = (double) pool.pgCount() * Math.min(pool.size(), domainWeights.size());
    double weightLeft = domainWeights.values().stream().mapToDouble(Double::doubleValue).sum();
    Map<Integer, Double> copiesPerWeight = new HashMap<>();
    for (Map.Entry<Integer, Double> domain :
        domainWeights.entrySet().stream()
            .sorted(Map.Entry.<Integer, Double>comparingByValue().reversed())
            .toList()) {
      double copies =
          Math.min(
              pool.pgCount(),
              copiesLeft * domain.getValue() / Math.max(weightLeft, domain.getValue()));
      copiesPerWeight.put(domain.getKey(), copies / domain.getValue());
      copiesLeft -= copies;
      weightLeft -= domain.getValue();
    }
    Map<Integer, Double> shares = new TreeMap<>();
    weights.forEach(
        (osd, weight) ->
            shares.put(osd, weight * copiesPerWeight.getOrDefault(domainOf(osd), 0.0)));
    return shares;
  }
}
