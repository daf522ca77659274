package io.lazuli.monitor.live;

import io.lazuli.monitor.consensus.Quorum;
import io.lazuli.monitor.state.ClusterState;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.map.OsdMap;

/**
 * The cluster at one moment, for commands, health checks and upkeep.
 *
 * @param config the monitor's own settings, with the central ones behind them
 */
public record ClusterView(ClusterState state, LiveState live, Quorum quorum, Config config) {
  public OsdMap map() {
    return state.osdMap();
  }

  public ClusterStats stats() {
    return live.stats();
  }

  public PgCensus census() {
    return stats().census(map());
  }

  public Capacity capacity() {
    return new Capacity(map(), stats());
  }
}
