package io.lazuli.osd.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

class SimulationTest {
  private static final long FIRST_SEED = Long.getLong("lazuli.simulation.first", 0);
  private static final int SEEDS = Integer.getInteger("lazuli.simulation.seeds", 200);
  private static final int SEEDS_TO_FIND_A_BUG = 1000;

  private static final Logger OSD_LOG = (Logger) LoggerFactory.getLogger("io.lazuli.osd");

  @BeforeAll
  static void silenceWarningsAboutTheInjectedFaults() {
    OSD_LOG.setLevel(Level.OFF);
  }

  @AfterAll
  static void restoreLog() {
    OSD_LOG.setLevel(null);
  }

  @Test
  void replicatedPoolsKeepTheirPromisesAndHeal() {
    assertThat(failures(Scenario.PoolKind.REPLICATED)).isEmpty();
  }

  @Test
  void erasureCodedPoolsKeepTheirPromisesAndHeal() {
    assertThat(failures(Scenario.PoolKind.ERASURE_CODED)).isEmpty();
  }

  @Test
  void aSeedAlwaysTakesTheSameCourse() {
    for (Scenario.PoolKind kind : Scenario.PoolKind.values()) {
      for (long seed = 0; seed < 3; seed++) {
        long first = Simulation.run(seed, kind, PlantedBug.NONE);
        assertThat(Simulation.run(seed, kind, PlantedBug.NONE)).isEqualTo(first);
        assertThat(Simulation.run(seed + 1, kind, PlantedBug.NONE)).isNotEqualTo(first);
      }
    }
  }

  @Test
  void findsAnAcknowledgementBeforeTheCommit() {
    assertLosesLinearizability(PlantedBug.ACKNOWLEDGES_BEFORE_COMMIT);
  }

  @Test
  void findsAStaleReadUnderAnIgnoredLease() {
    assertLosesLinearizability(PlantedBug.IGNORES_LEASES);
  }

  @Test
  void findsARequestAppliedTwice() {
    assertLosesLinearizability(PlantedBug.FORGETS_REQUESTS);
  }

  @Test
  void findsShardsThatFreeOldDataTooEarly() {
    assertFinds(PlantedBug.FREES_OLD_DATA_EARLY, Scenario.PoolKind.ERASURE_CODED, "unfound");
  }

  private static void assertLosesLinearizability(PlantedBug bug) {
    assertFinds(bug, Scenario.PoolKind.REPLICATED, "not linearizable");
  }

  /** The seed that shows the symptom must pass without the bug. */
  private static void assertFinds(PlantedBug bug, Scenario.PoolKind kind, String symptom) {
    long seed =
        LongStream.range(0, SEEDS_TO_FIND_A_BUG)
            .filter(
                each ->
                    failure(each, kind, bug)
                        .filter(e -> e.getMessage().contains(symptom))
                        .isPresent())
            .findFirst()
            .orElseThrow(() -> new AssertionError(bug + " went unnoticed"));
    System.out.println(bug + " was found by seed " + seed);
    assertThat(failure(seed, kind, PlantedBug.NONE)).isEmpty();
  }

  /** The first line of each; the first failure is also printed in full. */
  private static List<String> failures(Scenario.PoolKind kind) {
    List<String> failures = new ArrayList<>();
    for (long seed = FIRST_SEED; seed < FIRST_SEED + SEEDS && failures.size() < 20; seed++) {
      failure(seed, kind, PlantedBug.NONE)
          .ifPresent(
              e -> {
                if (failures.isEmpty()) {
                  LoggerFactory.getLogger("simulation").error("a seed failed", e);
                }
                failures.add(e.getMessage().lines().findFirst().orElseThrow() + "\n");
              });
    }
    return failures;
  }

  private static Optional<AssertionError> failure(
      long seed, Scenario.PoolKind kind, PlantedBug bug) {
    try {
      Simulation.run(seed, kind, bug);
      return Optional.empty();
    } catch (AssertionError e) {
      return Optional.of(e);
    }
  }
}
