package io.lazuli.osd.simulation;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * Checks the history of one object against the model. The versions that writes return claim an
 * order; the check replays that order, and demands that it explain every answer and agree with real
 * time. A write applied twice, lost or reordered, or a stale read, leaves some answer unexplained.
 */
final class Linearizability {
  private final List<Operation> history;
  private final List<Operation> writes;

  /** The contents after each number of writes. */
  private final List<Contents> states = new ArrayList<>(List.of(Contents.ABSENT));

  /** Takes one object's operations, all complete, in the order in which they were invoked. */
  Linearizability(List<Operation> history) {
    this.history = history;
    this.writes =
        history.stream()
            .filter(Operation::tookEffect)
            .sorted(Comparator.comparingLong(op -> op.version))
            .toList();
    writes.forEach(this::replay);
  }

  Contents last() {
    return states.get(states.size() - 1);
  }

  /** The state after the writes that had not heard of a snapshot. */
  Contents at(long snapshot) {
    return states.get(
        (int) writes.stream().takeWhile(op -> op.context.sequence() < snapshot).count());
  }

  /**
   * Gives each operation the earliest place that it can have, which leaves most room for others.
   */
  void check() {
    Map<Operation, Integer> places = new LinkedHashMap<>();
    for (Operation op : history) {
      int floor = 0;
      for (Map.Entry<Operation, Integer> earlier : places.entrySet()) {
        Operation other = earlier.getKey();
        if (other.completedAt < op.invokedAt || (other.client == op.client && other.tookEffect())) {
          floor = Math.max(floor, earlier.getValue());
        }
      }
      if (op.tookEffect()) {
        places.put(op, writes.indexOf(op) + 1);
        demand(places.get(op) > floor, op, "took effect before something that preceded it");
      } else if (op.isObservation() && op.kind == Operation.Kind.READ && op.snapshot != 0) {
        demand(explains(at(op.snapshot), op), op, "should have seen " + at(op.snapshot));
      } else if (op.isObservation()) {
        places.put(op, placeOf(op, floor));
      }
    }
  }

  private void replay(Operation op) {
    Contents contents = op.snapshot == 0 ? last() : at(op.snapshot);
    demand(op.kind != Operation.Kind.DELETE || contents.exists(), op, "deleted nothing");
    demand(
        states.size() == 1 || writes.get(states.size() - 2).version < op.version,
        op,
        "shares its version");
    for (UnaryOperator<Contents> effect : op.effects) {
      contents = effect.apply(contents);
    }
    demand(!op.returnsSize || op.returnedSize == contents.size(), op, "returned a wrong size");
    states.add(contents);
  }

  private int placeOf(Operation op, int floor) {
    int place = floor;
    while (place < states.size() && !explains(states.get(place), op)) {
      place++;
    }
    demand(
        place < states.size(),
        op,
        "saw nothing that was current; it was at least " + states.get(floor));
    return place;
  }

  private static boolean explains(Contents contents, Operation op) {
    return contents.window(op.readOffset, op.readLength).equals(op.seen);
  }

  private void demand(boolean holds, Operation op, String otherwise) {
    if (!holds) {
      throw new AssertionError(
          history.stream()
              .map(Operation::toString)
              .collect(
                  Collectors.joining(
                      "\n  ", "not linearizable: " + op + " " + otherwise + "\n  ", "")));
    }
  }
}
