package io.lazuli.bluestore.zoned.clean;

import io.lazuli.bluestore.zoned.index.DataZones;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;

/** How badly empty zones are needed, and so how much copying one is worth. */
enum Urgency {
  /** Nothing is being written: work ahead, but only where it is cheap. */
  IDLE(0.5),
  /** Spare zones are running low. */
  PRESSURE(0.9),
  /** Writers are about to stop: any dead space will do. */
  EMERGENCY(1);

  final double maxOccupiedShare;

  Urgency(double maxOccupiedShare) {
    this.maxOccupiedShare = maxOccupiedShare;
  }

  /**
   * Picks the zone with the best ratio of benefit to cost. Space won from old data stays won for
   * longer, so age counts, except when the quickest gain is needed.
   */
  Optional<DataZones.Candidate> choose(Stream<DataZones.Candidate> candidates) {
    return candidates.max(Comparator.comparingDouble(this::worth));
  }

  private double worth(DataZones.Candidate candidate) {
    double occupied = candidate.occupiedShare();
    return (1 - occupied) / (1 + occupied) * (this == EMERGENCY ? 1 : 1 + candidate.ageBytes());
  }
}
