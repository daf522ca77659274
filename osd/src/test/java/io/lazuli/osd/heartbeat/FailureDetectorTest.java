package io.lazuli.osd.heartbeat;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class FailureDetectorTest implements FailureDetector.Reporter {
  private static final Duration INTERVAL = Duration.ofSeconds(1);
  private static final Duration GRACE = Duration.ofSeconds(5);

  private final List<String> reports = new ArrayList<>();
  private long now = Long.MAX_VALUE - INTERVAL.toNanos() * 3;
  private final FailureDetector detector = new FailureDetector(INTERVAL, this, now);

  @BeforeEach
  void watchTwoPeers() {
    detector.watch(Map.of(1, 10L, 2, 10L), now);
  }

  @Test
  void silentPeerIsReportedAfterTheGraceAndUntilItAnswers() {
    pass(5, 1);
    assertThat(reports).isEmpty();
    pass(2, 1);
    pass(3, 1, 2);
    assertThat(reports).containsExactly("2 silent 6", "2 silent 7", "2 answered");
  }

  @Test
  void refusedConnectionCountsAtOnceAndOnlyForTheIncarnationThatWasDialled() {
    detector.connectionRefused(1, 9, now);
    detector.connectionRefused(2, 10, now);
    detector.connectionRefused(2, 10, now);
    assertThat(reports).containsExactly("2 refused");
  }

  @Test
  void ownPauseIsNotHeldAgainstPeers() {
    now += Duration.ofMinutes(1).toNanos();
    detector.tick(GRACE, now);
    pass(4, 1);
    assertThat(reports).isEmpty();
    pass(1, 1);
    assertThat(reports).containsExactly("2 silent 6");
  }

  @Test
  void restartedPeerGetsANewGraceAndOthersKeepTheirs() {
    pass(4);
    detector.watch(Map.of(1, 10L, 2, 12L), now);
    pass(2);
    assertThat(reports).containsExactly("1 silent 6");
  }

  @Test
  void osdIsCutOffIfLivePeersAreSilentButNotIfTheyAreDead() {
    pass(6, 1);
    assertThat(detector.isCutOff()).isFalse();
    pass(6);
    assertThat(detector.isCutOff()).isTrue();
    detector.connectionRefused(1, 10, now);
    detector.connectionRefused(2, 10, now);
    assertThat(detector.isCutOff()).isFalse();
  }

  private void pass(int seconds, int... answering) {
    for (int i = 0; i < seconds; i++) {
      now += INTERVAL.toNanos();
      for (int osd : answering) {
        detector.heardFrom(osd, now);
      }
      detector.tick(GRACE, now);
    }
  }

  @Override
  public void silent(int osd, Duration silence) {
    reports.add(osd + " silent " + silence.toSeconds());
  }

  @Override
  public void refused(int osd) {
    reports.add(osd + " refused");
  }

  @Override
  public void answered(int osd) {
    reports.add(osd + " answered");
  }
}
