package io.lazuli.crush;

import java.util.List;
import java.util.Optional;

/**
 * A small program that walks the hierarchy and yields the devices of one placement group.
 *
 * @param id what a pool refers to
 */
public record Rule(int id, String name, List<Step> steps) {
  private static final int ERASURE_LEAF_TRIES = 5;
  private static final int ERASURE_TRIES_PER_SHARD = 25;

  public Rule {
    steps = List.copyOf(steps);
  }

  /** How a {@link Choose} step replaces an item that cannot be used. */
  public enum Mode {
    /** Later items move up, which suits replicas, since they are all alike. */
    FIRSTN,
    /** Every position is drawn on its own and may stay empty, which suits erasure shards. */
    INDEP
  }

  /** One instruction. */
  public sealed interface Step {}

  /**
   * Starts from one item.
   *
   * @param deviceClass if not empty, only devices of this class count
   */
  public record Take(int item, String deviceClass) implements Step {}

  /**
   * Replaces each current bucket by distinct items of one type beneath it.
   *
   * @param count how many; zero or less is relative to the pool's size
   * @param toLeaf whether to go on to one device under each chosen item
   */
  public record Choose(Mode mode, int count, int type, boolean toLeaf) implements Step {}

  /** Sets how often later steps draw before they give a position up. */
  public record SetChooseTries(int tries) implements Step {}

  /** Sets how often later steps look for a device inside one failure domain. */
  public record SetLeafTries(int tries) implements Step {}

  /** Appends the current items to the result. */
  public record Emit() implements Step {}

  /** Each replica in a different bucket of type {@code failureDomain}. */
  public static Rule replicated(int id, String name, Take root, int failureDomain) {
    return new Rule(id, name, List.of(root, spread(Mode.FIRSTN, failureDomain), new Emit()));
  }

  /** Each shard in a different bucket of type {@code failureDomain}. */
  public static Rule erasure(int id, String name, Take root, int failureDomain, int shards) {
    // With exactly as many domains as shards, the last shard finds its place once in that many.
    Step tries = new SetChooseTries(ERASURE_TRIES_PER_SHARD * Math.max(4, shards));
    Step choose = spread(Mode.INDEP, failureDomain);
    return new Rule(
        id, name, List.of(new SetLeafTries(ERASURE_LEAF_TRIES), tries, root, choose, new Emit()));
  }

  private static Choose spread(Mode mode, int failureDomain) {
    return new Choose(mode, 0, failureDomain, failureDomain != CrushMap.DEVICE_TYPE);
  }

  /** Where the rule starts. */
  public Optional<Take> root() {
    return stepsOf(Take.class).stream().findFirst();
  }

  /** The type of bucket across which the rule spreads. */
  public int failureDomain() {
    return stepsOf(Choose.class).stream()
        .map(Choose::type)
        .findFirst()
        .orElse(CrushMap.DEVICE_TYPE);
  }

  /** Whether positions in the result are stable, as an erasure-coded pool needs. */
  public boolean keepsPositions() {
    return stepsOf(Choose.class).stream().anyMatch(step -> step.mode() == Mode.INDEP);
  }

  <T extends Step> List<T> stepsOf(Class<T> kind) {
    return steps.stream().filter(kind::isInstance).map(kind::cast).toList();
  }
}
