package io.lazuli.osd.object;

import io.lazuli.bluestore.SparseData.Range;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;

/**
 * An immutable set of byte offsets.
 *
 * @param runs ascending, neither empty nor touching
 */
public record Ranges(List<Range> runs) {
  public static final Ranges NONE = new Ranges(List.of());

  public static Ranges of(long offset, long length) {
    return length == 0 ? NONE : new Ranges(List.of(new Range(offset, length)));
  }

  /** The union of runs that may be empty, unordered or overlapping. */
  public static Ranges covering(Collection<Range> pieces) {
    List<Range> sorted = new ArrayList<>(pieces);
    sorted.removeIf(piece -> piece.length() == 0);
    sorted.sort(Comparator.comparingLong(Range::offset));
    List<Range> runs = new ArrayList<>();
    for (Range piece : sorted) {
      int last = runs.size() - 1;
      if (last < 0 || runs.get(last).end() < piece.offset()) {
        runs.add(piece);
      } else if (runs.get(last).end() < piece.end()) {
        runs.set(last, between(runs.get(last).offset(), piece.end()));
      }
    }
    return new Ranges(runs);
  }

  public long bytes() {
    long bytes = 0;
    for (Range run : runs) {
      bytes += run.length();
    }
    return bytes;
  }

  public Ranges minus(Ranges other) {
    List<Range> rest = new ArrayList<>();
    int next = 0;
    for (Range run : runs) {
      long from = run.offset();
      while (next < other.runs.size() && other.runs.get(next).offset() < run.end()) {
        Range cut = other.runs.get(next);
        if (cut.offset() > from) {
          rest.add(between(from, cut.offset()));
        }
        from = Math.max(from, cut.end());
        if (cut.end() > run.end()) {
          break;
        }
        next++;
      }
      if (from < run.end()) {
        rest.add(between(from, run.end()));
      }
    }
    return new Ranges(rest);
  }

  public Ranges intersect(Ranges other) {
    return minus(minus(other));
  }

  /** This set without its shortest runs, so that at most {@code count} remain. */
  public Ranges longest(int count) {
    if (runs.size() <= count) {
      return this;
    }
    return covering(
        runs.stream()
            .sorted(Comparator.comparingLong(Range::length).reversed())
            .limit(count)
            .toList());
  }

  private static Range between(long from, long to) {
    return new Range(from, to - from);
  }
}
