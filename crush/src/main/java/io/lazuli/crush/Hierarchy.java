package io.lazuli.crush;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Buckets indexed for drawing: all of a map's, or its view for one class of devices. */
final class Hierarchy {
  private final @Nullable Bucket[] slots;

  Hierarchy(Collection<Bucket> buckets) {
    this(new Bucket[-buckets.stream().mapToInt(Bucket::id).min().orElse(0)]);
    buckets.forEach(bucket -> slots[~bucket.id()] = bucket);
  }

  private Hierarchy(@Nullable Bucket[] slots) {
    this.slots = slots;
  }

  /** The bucket with this id; null for a device or an unknown id. */
  @Nullable Bucket find(int item) {
    return item < 0 && ~item < slots.length ? slots[~item] : null;
  }

  /**
   * The same tree with only some devices. Buckets keep their ids, so restricting a rule to the
   * class that all devices have moves no data.
   */
  Hierarchy restrictedTo(IntPredicate devices) {
    Hierarchy view = new Hierarchy(new Bucket[slots.length]);
    for (Bucket bucket : slots) {
      if (bucket != null) {
        restrict(bucket, devices, view);
      }
    }
    return view;
  }

  private Bucket restrict(Bucket bucket, IntPredicate devices, Hierarchy view) {
    Bucket known = view.find(bucket.id());
    if (known != null) {
      return known;
    }
    List<Bucket.Item> kept = new ArrayList<>();
    for (Bucket.Item item : bucket.items()) {
      if (item.id() < 0) {
        Bucket child = restrict(Objects.requireNonNull(find(item.id())), devices, view);
        kept.add(new Bucket.Item(item.id(), child.weight()));
      } else if (devices.test(item.id())) {
        kept.add(item);
      }
    }
    Bucket restricted = bucket.withItems(kept);
    view.slots[~bucket.id()] = restricted;
    return restricted;
  }
}
