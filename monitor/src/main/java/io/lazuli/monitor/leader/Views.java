package io.lazuli.monitor.leader;

import io.lazuli.monitor.consensus.Consensus;
import io.lazuli.monitor.live.ClusterView;
import io.lazuli.monitor.live.LiveState;
import io.lazuli.monitor.settings.CentralSetting;
import io.lazuli.monitor.state.ClusterState;
import io.lazuli.monitor.state.Table;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.encoding.ByteString;
import java.util.Map;

/** Makes a monitor's {@link ClusterView}s. Thread-safe. */
public final class Views {
  private record Settings(Map<String, ByteString> central, Config config) {}

  private final Consensus consensus;
  private final Config ownConfig;
  private volatile Settings settings;

  public Views(Consensus consensus, Config ownConfig) {
    this.consensus = consensus;
    this.ownConfig = ownConfig;
    this.settings = new Settings(Map.of(), ownConfig);
  }

  /** What any monitor can show: the state, but no statistics. */
  public ClusterView local() {
    return with(LiveState.blank(System::nanoTime));
  }

  ClusterView with(LiveState live) {
    ClusterState state = consensus.state();
    Settings known = settings;
    if (!known.central.equals(state.table(Table.CONFIG))) {
      known =
          new Settings(
              state.table(Table.CONFIG),
              ownConfig.withFallbacks(CentralSetting.valuesFor(state, ownConfig.name())));
      settings = known;
    }
    return new ClusterView(state, live, consensus.quorum(), known.config);
  }
}
