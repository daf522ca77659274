package io.lazuli.crush;

import static io.lazuli.crush.CrushMap.DEVICE_TYPE;
import static io.lazuli.crush.CrushMap.NONE;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/**
 * One run of one rule for one input. The attempt numbers are those of Ceph's current ("jewel")
 * tunables, so that a real Ceph cluster's map gives that cluster's placement.
 */
final class Selection {
  /** A descent met an empty bucket; another attempt may fare better. */
  private static final int DEAD_END = NONE - 1;

  private final CrushMap map;
  private final int input;
  private final int size;
  private final IntUnaryOperator reweights;
  private Hierarchy hierarchy;
  private int tries;
  private int leafTries = 1;

  Selection(CrushMap map, int input, int size, IntUnaryOperator reweights) {
    this.map = map;
    this.input = input;
    this.size = size;
    this.reweights = reweights;
    this.hierarchy = map.hierarchy("");
    this.tries = map.retries() + 1;
  }

  int[] run(Rule rule) {
    int[] result = {};
    int[] current = {};
    for (Rule.Step step : rule.steps()) {
      if (step instanceof Rule.Take take) {
        hierarchy = map.hierarchy(take.deviceClass());
        current = new int[] {take.item()};
      } else if (step instanceof Rule.Choose choose) {
        current = chooseUnderEach(current, choose);
      } else if (step instanceof Rule.SetChooseTries set) {
        tries = set.tries();
      } else if (step instanceof Rule.SetLeafTries set) {
        leafTries = set.tries();
      } else {
        result = append(result, current);
        current = new int[0];
      }
    }
    return result;
  }

  private int[] chooseUnderEach(int[] parents, Rule.Choose step) {
    int count = step.count() > 0 ? step.count() : size + step.count();
    int[] chosen = {};
    for (int parent : parents) {
      if (count > 0 && hierarchy.find(parent) != null) {
        int room = Math.min(count, size - chosen.length);
        int[] more =
            step.mode() == Rule.Mode.FIRSTN
                ? chooseFirst(parent, step, count, room)
                : chooseIndependently(parent, step, count, room);
        chosen = append(chosen, more);
      }
    }
    return chosen;
  }

  private int[] chooseFirst(int parent, Rule.Choose step, int count, int room) {
    int[] domains = vacancies(room, NONE);
    int[] chosen = vacancies(room, NONE);
    int filled = 0;
    for (int rank = 0; rank < count && filled < room; rank++) {
      for (int attempt = rank; attempt < rank + tries; attempt++) {
        int domain = descend(parent, step.type(), attempt);
        if (domain == NONE) {
          break;
        }
        int item = isNew(domain, domains) ? settle(domain, step, attempt, 1, chosen) : NONE;
        if (item != NONE) {
          domains[filled] = domain;
          chosen[filled++] = item;
          break;
        }
      }
    }
    return Arrays.copyOf(chosen, filled);
  }

  /** Goes round by round, so that one position's retries never displace another's first choice. */
  private int[] chooseIndependently(int parent, Rule.Choose step, int count, int room) {
    int[] domains = vacancies(room, DEAD_END);
    int[] chosen = vacancies(room, NONE);
    int open = room;
    for (int round = 0; round < tries && open > 0; round++) {
      for (int position = 0; position < room; position++) {
        if (domains[position] != DEAD_END) {
          continue;
        }
        int attempt = position + round * count;
        int domain = descend(parent, step.type(), attempt);
        if (domain != NONE && isNew(domain, domains)) {
          chosen[position] = settle(domain, step, attempt + position, count, chosen);
        }
        if (domain == NONE || chosen[position] != NONE) {
          domains[position] = domain;
          open--;
        }
      }
    }
    return chosen;
  }

  /** What a drawn item contributes: itself, a device beneath it, or NONE if nothing is usable. */
  private int settle(int item, Rule.Choose step, int firstAttempt, int stride, int[] taken) {
    if (item >= 0) {
      return accepts(item) ? item : NONE;
    }
    if (!step.toLeaf()) {
      return item;
    }
    for (int i = 0; i < leafTries; i++) {
      int device = descend(item, DEVICE_TYPE, firstAttempt + i * stride);
      if (isNew(device, taken) && accepts(device)) {
        return device;
      }
    }
    return NONE;
  }

  /** Draws downwards to an item of a type; NONE if the path holds no such type. */
  private int descend(int from, int type, int attempt) {
    Bucket bucket = hierarchy.find(from);
    while (bucket != null) {
      if (bucket.isEmpty()) {
        return DEAD_END;
      }
      int item = bucket.draw(input, attempt);
      bucket = hierarchy.find(item);
      if ((bucket == null ? DEVICE_TYPE : bucket.type()) == type) {
        return item;
      }
    }
    return NONE;
  }

  /** A device with a reweight below one turns that share of its inputs away. */
  private boolean accepts(int device) {
    int reweight = reweights.applyAsInt(device);
    return reweight >= Weights.ONE || (JenkinsHash.of(input, device) & 0xffff) < reweight;
  }

  private static boolean isNew(int item, int[] taken) {
    for (int other : taken) {
      if (other == item) {
        return false;
      }
    }
    return item != DEAD_END;
  }

  private int[] append(int[] head, int[] tail) {
    int[] joined = Arrays.copyOf(head, Math.min(size, head.length + tail.length));
    System.arraycopy(tail, 0, joined, head.length, joined.length - head.length);
    return joined;
  }

  private static int[] vacancies(int count, int marker) {
    int[] slots = new int[count];
    Arrays.fill(slots, marker);
    return slots;
  }
}
