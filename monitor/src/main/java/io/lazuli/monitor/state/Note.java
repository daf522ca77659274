package io.lazuli.monitor.state;

/** Single values that the monitors keep for themselves, stored under these names. */
public enum Note {
  /** The key from which the rotating ticket keys are derived. */
  CLUSTER_SECRET,
  /** How many ranges of global ids have been handed to monitors. */
  GLOBAL_ID_RANGES,
  /** Not empty while the balancer is switched off. */
  BALANCER_OFF,
  /** The last overall health, for monitors that do not lead. */
  HEALTH,
  /** The monitors that the leader last heard from, separated by commas. */
  QUORUM
}
