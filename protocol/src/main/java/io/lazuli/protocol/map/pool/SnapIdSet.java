package io.lazuli.protocol.map.pool;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** A set of snapshot ids, as ascending ranges that neither overlap nor touch. */
public record SnapIdSet(List<Range> ranges) {
  public static final SnapIdSet EMPTY = new SnapIdSet(List.of());

  /** The ids from {@code first} up to but excluding {@code end}. */
  public record Range(long first, long end) {}

  /** Takes ranges in any order, and joins those that meet. */
  public SnapIdSet {
    List<Range> joined = new ArrayList<>();
    for (Range range : ranges.stream().sorted(Comparator.comparingLong(Range::first)).toList()) {
      int last = joined.size() - 1;
      if (last >= 0 && range.first <= joined.get(last).end) {
        Range before = joined.get(last);
        joined.set(last, new Range(before.first, Math.max(before.end, range.end)));
      } else if (range.first < range.end) {
        joined.add(range);
      }
    }
    ranges = List.copyOf(joined);
  }

  public boolean isEmpty() {
    return ranges.isEmpty();
  }

  public boolean contains(long id) {
    int low = 0;
    int high = ranges.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (ranges.get(middle).end <= id) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low < ranges.size() && ranges.get(low).first <= id;
  }

  public SnapIdSet with(long id) {
    return plus(new SnapIdSet(List.of(new Range(id, id + 1))));
  }

  public SnapIdSet plus(SnapIdSet other) {
    if (other.isEmpty()) {
      return this;
    }
    List<Range> both = new ArrayList<>(ranges);
    both.addAll(other.ranges);
    return new SnapIdSet(both);
  }

  /** The ids of this set that the other lacks. */
  public SnapIdSet minus(SnapIdSet other) {
    List<Range> left = new ArrayList<>();
    int next = 0;
    for (Range range : ranges) {
      long from = range.first;
      for (; next < other.ranges.size() && other.ranges.get(next).first < range.end; next++) {
        Range cut = other.ranges.get(next);
        left.add(new Range(from, cut.first));
        from = Math.max(from, cut.end);
        if (cut.end > range.end) {
          break;
        }
      }
      left.add(new Range(from, range.end));
    }
    left.removeIf(range -> range.first >= range.end);
    return new SnapIdSet(left);
  }
}
