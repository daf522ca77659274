package io.lazuli.monitor.placement;

import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.OsdMapEditor;
import io.lazuli.protocol.map.Pool;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/**
 * Moves single copies of PGs until every OSD is within one PG of its share, in each pool and over
 * all pools. Every move lowers a sum of squared surpluses, so it ends and never goes back and
 * forth.
 */
public final class Balancer {
  /** Shares are fractions, and one that should be whole may be off in its last bit. */
  private static final double ROUNDING = 1e-6;

  private final Map<Long, PoolLoad> loads = new TreeMap<>();
  private final Map<Integer, Double> overallSurplus = new HashMap<>();

  /** Looks at a map whose overrides are lawful; see {@link OverrideTidier}. */
  public Balancer(OsdMap map) {
    for (Pool pool : map.pools()) {
      PoolLoad load = new PoolLoad(map, pool);
      loads.put(pool.id(), load);
      load.osds().forEach(osd -> overallSurplus.merge(osd, load.surplusOf(osd), Double::sum));
    }
  }

  /** Records up to {@code maxMoves} moves within some pools, and returns how many. */
  public int balance(Collection<Pool> pools, int maxMoves, OsdMapEditor editor) {
    List<PoolLoad> movable =
        pools.stream().map(pool -> Objects.requireNonNull(loads.get(pool.id()))).toList();
    int moves = 0;
    for (PoolLoad load : movable) {
      while (moves < maxMoves && evenOutPool(load)) {
        moves++;
      }
    }
    while (moves < maxMoves && movable.stream().anyMatch(this::evenOutTotals)) {
      moves++;
    }
    movable.forEach(load -> load.writeTo(editor));
    return moves;
  }

  /** The most that any OSD is away from its share of all pools, in PGs. */
  public double worstDeviation() {
    return overallSurplus.values().stream().mapToDouble(Math::abs).max().orElse(0);
  }

  private boolean evenOutPool(PoolLoad load) {
    for (int from : load.osds().descendingSet()) {
      for (int to : load.osds()) {
        if (!isWorthMoving(load.surplusOf(from), load.surplusOf(to), 1 - ROUNDING)) {
          break;
        }
        if (move(load, from, to)) {
          return true;
        }
      }
    }
    return false;
  }

  /** Only from above a share of the pool to below one, which leaves the pool itself even. */
  private boolean evenOutTotals(PoolLoad load) {
    Comparator<Integer> byTotal = Comparator.comparingDouble(this::overallOf);
    List<Integer> givers =
        load.osds().stream()
            .filter(osd -> load.surplusOf(osd) > ROUNDING)
            .sorted(byTotal.reversed())
            .toList();
    List<Integer> takers =
        load.osds().stream()
            .filter(osd -> load.surplusOf(osd) < -ROUNDING)
            .sorted(byTotal)
            .toList();
    for (int from : givers) {
      for (int to : takers) {
        if (!isWorthMoving(overallOf(from), overallOf(to), 1 + ROUNDING)) {
          break;
        }
        if (move(load, from, to)) {
          return true;
        }
      }
    }
    return false;
  }

  private static boolean isWorthMoving(double giverSurplus, double takerSurplus, double tolerance) {
    return (giverSurplus > tolerance || takerSurplus < -tolerance)
        && giverSurplus - takerSurplus > 1 + ROUNDING;
  }

  private boolean move(PoolLoad load, int from, int to) {
    boolean moved = load.moveOne(from, to);
    if (moved) {
      overallSurplus.merge(from, -1.0, Double::sum);
      overallSurplus.merge(to, 1.0, Double::sum);
    }
    return moved;
  }

  private double overallOf(int osd) {
    return overallSurplus.getOrDefault(osd, 0.0);
  }
}
