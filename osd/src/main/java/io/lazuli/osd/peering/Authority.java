package io.lazuli.osd.peering;

import io.lazuli.osd.backend.Redundancy;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.copy.PgInfo;
import io.lazuli.osd.log.Version;
import io.lazuli.protocol.map.Epoch;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;

/**
 * The copy whose log becomes everybody's.
 *
 * @param tail from where all logs will go on. It is the newest tail of any, so that the choice of
 *     members does not depend on which of them makes it
 */
record Authority(Member member, PgInfo info, Version tail) {
  /**
   * Chooses among the complete copies from the newest activation.
   *
   * @param lastStarted no older activation will do, since it may lack acknowledged writes
   */
  static Optional<Authority> among(
      Map<Member, PgInfo> infos, Epoch lastStarted, Redundancy redundancy, Member self) {
    Comparator<Map.Entry<Member, PgInfo>> rank =
        Map.Entry.<Member, PgInfo>comparingByValue(
                Comparator.comparing(PgInfo::lastActivated)
                    .thenComparing(PgInfo::lastUpdate, redundancy.authority()))
            .thenComparing(entry -> entry.getKey().equals(self));
    return infos.entrySet().stream()
        .filter(entry -> entry.getValue().isComplete())
        .max(rank)
        .filter(best -> best.getValue().lastActivated().isAtLeast(lastStarted))
        .map(best -> new Authority(best.getKey(), best.getValue(), tail(infos, best.getValue())));
  }

  /** Whether the log is enough to bring a copy up to date. */
  boolean reaches(PgInfo other) {
    return other.isComplete() && other.isReachedFrom(tail);
  }

  private static Version tail(Map<Member, PgInfo> infos, PgInfo best) {
    return infos.values().stream()
        .filter(PgInfo::isComplete)
        .map(PgInfo::logTail)
        .filter(best::isReachedFrom)
        .max(Comparator.naturalOrder())
        .orElse(best.logTail());
  }
}
