package io.lazuli.crush;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Makes a changed copy of a {@link CrushMap}. Every item has at most one parent, and a bucket's
 * weight is always the sum of what it holds. A change that makes no sense throws {@link
 * IllegalArgumentException} with a message fit for an operator.
 */
public final class CrushEditor {
  private record Node(String name, int type, Map<Integer, Long> children) {}

  private final CrushMap base;
  private final Map<Integer, Node> nodes = new HashMap<>();
  private final Map<String, Integer> idsByName = new HashMap<>();
  private final Map<Integer, Integer> parents = new HashMap<>();
  private final Map<Integer, String> deviceClasses;
  private final Map<Integer, Rule> rules = new HashMap<>();

  CrushEditor(CrushMap base) {
    this.base = base;
    this.deviceClasses = new HashMap<>(base.deviceClasses());
    base.rules().forEach(rule -> rules.put(rule.id(), rule));
    for (Bucket bucket : base.buckets()) {
      define(bucket.id(), new Node(bucket.name(), bucket.type(), new LinkedHashMap<>()));
      bucket.items().forEach(item -> attach(item.id(), item.weight(), bucket.id()));
    }
  }

  /** The id of the bucket with this name, which is made, without a parent, if it is missing. */
  public int ensureBucket(String name, int type) {
    Integer known = idsByName.get(name);
    if (known != null) {
      if (node(known).type() != type) {
        throw new IllegalArgumentException(
            "'%s' is a %s, not a %s"
                .formatted(name, base.typeName(node(known).type()), base.typeName(type)));
      }
      return known;
    }
    int id = -1;
    while (nodes.containsKey(id)) {
      id--;
    }
    define(id, new Node(name, type, new LinkedHashMap<>()));
    return id;
  }

  /** Puts a device into a host, which is made under the default root if it is new. */
  public CrushEditor addToHost(int device, long weight, String host) {
    boolean isNew = !idsByName.containsKey(host);
    int hostId = ensureBucket(host, CrushMap.HOST_TYPE);
    if (isNew) {
      moveBucket(hostId, CrushMap.DEFAULT_ROOT);
    }
    return placeDevice(device, weight, hostId);
  }

  /** Adds a device to a bucket, moves it there, or changes its weight. */
  public CrushEditor placeDevice(int device, long weight, int parent) {
    attach(device, weight, parent);
    return this;
  }

  /** Moves a bucket, with all that it holds, beneath another. */
  public CrushEditor moveBucket(int bucket, int parent) {
    for (Integer above = parent; above != null; above = parents.get(above)) {
      if (above == bucket) {
        throw new IllegalArgumentException(
            "'" + node(bucket).name() + "' cannot move beneath itself");
      }
    }
    attach(bucket, 0, parent);
    return this;
  }

  /** Gives a device that is in the hierarchy another weight. */
  public CrushEditor reweight(int device, long weight) {
    Integer parent = parents.get(device);
    if (parent == null) {
      throw new IllegalArgumentException("osd." + device + " is not in the CRUSH map");
    }
    return placeDevice(device, weight, parent);
  }

  /** Removes a device or an empty bucket. */
  public CrushEditor remove(int item) {
    if (item < 0) {
      if (!node(item).children().isEmpty()) {
        throw new IllegalArgumentException("'" + node(item).name() + "' is not empty");
      }
      idsByName.remove(node(item).name());
      nodes.remove(item);
    }
    detach(item);
    deviceClasses.remove(item);
    return this;
  }

  /** Renames a bucket, which moves no data. */
  public CrushEditor rename(int bucket, String name) {
    if (idsByName.containsKey(name)) {
      throw new IllegalArgumentException("'" + name + "' already exists");
    }
    Node old = node(bucket);
    idsByName.remove(old.name());
    define(bucket, new Node(name, old.type(), old.children()));
    return this;
  }

  /** Sets a device's class; the empty string removes it. */
  public CrushEditor classify(int device, String deviceClass) {
    if (deviceClass.isEmpty()) {
      deviceClasses.remove(device);
    } else {
      deviceClasses.put(device, deviceClass);
    }
    return this;
  }

  /** Adds a rule, or replaces the one with its id. */
  public CrushEditor putRule(Rule rule) {
    rules.put(rule.id(), rule);
    return this;
  }

  public CrushEditor removeRule(int id) {
    rules.remove(id);
    return this;
  }

  public CrushMap build() {
    Map<Integer, Bucket> built = new HashMap<>();
    nodes.keySet().forEach(id -> build(id, built));
    return new CrushMap(
        base.types(), built.values(), deviceClasses, rules.values(), base.retries());
  }

  private Bucket build(int id, Map<Integer, Bucket> built) {
    Bucket bucket = built.get(id);
    if (bucket == null) {
      List<Bucket.Item> items = new ArrayList<>();
      for (Map.Entry<Integer, Long> child : node(id).children().entrySet()) {
        int childId = child.getKey();
        long weight = childId < 0 ? build(childId, built).weight() : child.getValue();
        items.add(new Bucket.Item(childId, weight));
      }
      bucket = new Bucket(id, node(id).name(), node(id).type(), items);
      built.put(id, bucket);
    }
    return bucket;
  }

  private void define(int id, Node node) {
    nodes.put(id, node);
    idsByName.put(node.name(), id);
  }

  private void attach(int item, long weight, int parent) {
    Node holder = node(parent);
    if (!Objects.equals(parents.get(item), parent)) {
      detach(item);
    }
    holder.children().put(item, weight);
    parents.put(item, parent);
  }

  private void detach(int item) {
    Integer parent = parents.remove(item);
    if (parent != null) {
      node(parent).children().remove(item);
    }
  }

  private Node node(int id) {
    Node node = nodes.get(id);
    if (node == null) {
      throw new IllegalArgumentException("the CRUSH map has no bucket " + id);
    }
    return node;
  }
}
