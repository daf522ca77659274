package io.lazuli.crush;

import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The hierarchy of devices and the rules that place data in it. Immutable and thread-safe; {@link
 * #edit} makes changed copies. Devices have ids from zero up, buckets negative ids.
 */
public final class CrushMap {
  /** Marks a position for which a rule found no device. */
  public static final int NONE = Integer.MAX_VALUE;

  public static final int DEVICE_TYPE = 0;
  public static final int HOST_TYPE = 1;

  /** The bucket named "default" in {@link #initial}. */
  public static final int DEFAULT_ROOT = -1;

  /** The rule named "replicated_rule" in {@link #initial}. */
  public static final int DEFAULT_RULE = 0;

  /** The lowest bucket id is minus this. */
  public static final int MAX_BUCKETS = 1 << 16;

  private static final int MAX_DEPTH = 32;

  // Four times Ceph's, which gives up too soon on three hosts of very different sizes.
  private static final int DEFAULT_RETRIES = 200;
  private static final List<String> STANDARD_TYPES =
      List.of("osd host chassis rack row pdu pod room datacenter zone region root".split(" "));

  private final SortedMap<Integer, String> types;
  private final List<Bucket> buckets;
  private final SortedMap<Integer, String> deviceClasses;
  private final SortedMap<Integer, Rule> rules = new TreeMap<>();
  private final int retries;
  private final Hierarchy whole;
  private final Map<Integer, Bucket> parents = new HashMap<>();
  private final Map<String, Hierarchy> classViews = new ConcurrentHashMap<>();

  /**
   * A map from its parts.
   *
   * @param retries how often a rule draws again for one position, unless it says otherwise
   * @throws IllegalArgumentException if a bucket is missing, contains itself or nests too deeply
   */
  public CrushMap(
      Map<Integer, String> types,
      Collection<Bucket> buckets,
      Map<Integer, String> deviceClasses,
      Collection<Rule> rules,
      int retries) {
    if (buckets.stream().anyMatch(bucket -> bucket.id() < -MAX_BUCKETS)) {
      throw new IllegalArgumentException("a CRUSH map holds at most " + MAX_BUCKETS + " buckets");
    }
    this.types = Collections.unmodifiableSortedMap(new TreeMap<>(types));
    this.buckets = buckets.stream().sorted(Comparator.comparing(Bucket::id).reversed()).toList();
    this.deviceClasses = Collections.unmodifiableSortedMap(new TreeMap<>(deviceClasses));
    this.retries = retries;
    this.whole = new Hierarchy(buckets);
    rules.forEach(rule -> this.rules.put(rule.id(), rule));
    Map<Integer, Integer> heights = new HashMap<>();
    for (Bucket bucket : this.buckets) {
      checkedHeight(bucket.id(), 0, heights);
      bucket.items().forEach(item -> parents.putIfAbsent(item.id(), bucket));
    }
  }

  /** Ceph's bucket types, an empty root, and a rule that puts replicas on different devices. */
  public static CrushMap initial() {
    Map<Integer, String> types = new HashMap<>();
    STANDARD_TYPES.forEach(name -> types.put(types.size(), name));
    Bucket root = new Bucket(DEFAULT_ROOT, "default", STANDARD_TYPES.indexOf("root"), List.of());
    Rule.Take take = new Rule.Take(DEFAULT_ROOT, "");
    Rule rule = Rule.replicated(DEFAULT_RULE, "replicated_rule", take, DEVICE_TYPE);
    return new CrushMap(types, List.of(root), Map.of(), List.of(rule), DEFAULT_RETRIES);
  }

  /**
   * Runs a rule.
   *
   * @param input what stands for the placement group
   * @param size how many devices are wanted
   * @param reweights for each device id, from 0 (out) to {@link Weights#ONE} (in)
   * @return at most {@code size} distinct devices; an {@code indep} rule leaves {@link #NONE} where
   *     it finds none, and an unknown rule yields nothing
   */
  public int[] select(int ruleId, int input, int size, IntUnaryOperator reweights) {
    Rule rule = rules.get(ruleId);
    return rule == null ? new int[0] : new Selection(this, input, size, reweights).run(rule);
  }

  /** Starts a changed copy. */
  public CrushEditor edit() {
    return new CrushEditor(this);
  }

  public SortedMap<Integer, String> types() {
    return types;
  }

  public String typeName(int type) {
    return types.getOrDefault(type, "type" + type);
  }

  public OptionalInt typeNamed(String name) {
    return types.keySet().stream().filter(t -> name.equals(types.get(t))).mapToInt(t -> t).min();
  }

  /** All buckets, from id -1 downwards. */
  public List<Bucket> buckets() {
    return buckets;
  }

  public Optional<Bucket> bucket(int id) {
    return Optional.ofNullable(whole.find(id));
  }

  public Optional<Bucket> bucketNamed(String name) {
    return buckets.stream().filter(bucket -> bucket.name().equals(name)).findFirst();
  }

  /** The bucket that holds a device or bucket; empty for a root or an unknown item. */
  public Optional<Bucket> parentOf(int item) {
    return Optional.ofNullable(parents.get(item));
  }

  /** The bucket of a type above an item, or the item itself where there is none. */
  public int domainOf(int item, int type) {
    for (Bucket above = parents.get(item); above != null; above = parents.get(above.id())) {
      if (above.type() == type) {
        return above.id();
      }
    }
    return item;
  }

  public boolean contains(int item) {
    return whole.find(item) != null || parents.containsKey(item);
  }

  /** A bucket's name, or "osd.N". */
  public String nameOf(int item) {
    return bucket(item).map(Bucket::name).orElse("osd." + item);
  }

  /** The weight of a device or bucket; zero if it is not in the map. */
  public long weightOf(int item) {
    if (item < 0) {
      return bucket(item).map(Bucket::weight).orElse(0L);
    }
    List<Bucket.Item> siblings = parentOf(item).map(Bucket::items).orElse(List.of());
    return siblings.stream().filter(i -> i.id() == item).mapToLong(Bucket.Item::weight).sum();
  }

  public SortedMap<Integer, String> deviceClasses() {
    return deviceClasses;
  }

  /** A device's class, such as "ssd"; empty if it has none. */
  public String classOf(int device) {
    return deviceClasses.getOrDefault(device, "");
  }

  /** The devices at or beneath an item. */
  public IntStream devicesUnder(int item) {
    Bucket bucket = whole.find(item);
    return bucket == null
        ? IntStream.of(item).filter(id -> id >= 0)
        : bucket.items().stream().flatMapToInt(child -> devicesUnder(child.id()));
  }

  /** The devices that a rule can choose, with their weights, none of them zero. */
  public SortedMap<Integer, Long> candidates(Rule rule) {
    SortedMap<Integer, Long> weights = new TreeMap<>();
    for (Rule.Take take : rule.stepsOf(Rule.Take.class)) {
      collect(hierarchy(take.deviceClass()), new Bucket.Item(take.item(), Weights.ONE), weights);
    }
    return weights;
  }

  /** All rules, by id. */
  public List<Rule> rules() {
    return List.copyOf(rules.values());
  }

  public Optional<Rule> rule(int id) {
    return Optional.ofNullable(rules.get(id));
  }

  public Optional<Rule> ruleNamed(String name) {
    return rules.values().stream().filter(rule -> rule.name().equals(name)).findFirst();
  }

  /** The lowest id that no rule has. */
  public int freeRuleId() {
    int id = 0;
    while (rules.containsKey(id)) {
      id++;
    }
    return id;
  }

  public int retries() {
    return retries;
  }

  Hierarchy hierarchy(String deviceClass) {
    return deviceClass.isEmpty()
        ? whole
        : classViews.computeIfAbsent(
            deviceClass, wanted -> whole.restrictedTo(device -> classOf(device).equals(wanted)));
  }

  private static void collect(Hierarchy view, Bucket.Item item, Map<Integer, Long> weights) {
    Bucket bucket = view.find(item.id());
    if (bucket != null) {
      bucket.items().forEach(child -> collect(view, child, weights));
    } else if (item.id() >= 0 && item.weight() > 0) {
      weights.put(item.id(), item.weight());
    }
  }

  private int checkedHeight(int id, int depth, Map<Integer, Integer> heights) {
    Bucket bucket = whole.find(id);
    if (bucket == null) {
      throw new IllegalArgumentException("the CRUSH map refers to a missing bucket " + id);
    }
    int height = heights.getOrDefault(id, 0);
    if (depth + height > MAX_DEPTH) {
      throw new IllegalArgumentException(
          "bucket '" + bucket.name() + "' contains itself or nests deeper than " + MAX_DEPTH);
    }
    if (!heights.containsKey(id)) {
      for (Bucket.Item item : bucket.items()) {
        if (item.id() < 0) {
          height = Math.max(height, 1 + checkedHeight(item.id(), depth + 1, heights));
        }
      }
      heights.put(id, height);
    }
    return height;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof CrushMap that
            && retries == that.retries
            && buckets.equals(that.buckets)
            && rules.equals(that.rules)
            && types.equals(that.types)
            && deviceClasses.equals(that.deviceClasses));
  }

  @Override
  public int hashCode() {
    return Objects.hash(buckets, rules, deviceClasses);
  }

  @Override
  public String toString() {
    return "CrushMap" + buckets + rules.values();
  }
}
