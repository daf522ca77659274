package io.lazuli.osd.classes.rbd;

import static io.lazuli.osd.classes.ClassMethod.reading;
import static io.lazuli.osd.classes.ClassMethod.updating;
import static io.lazuli.protocol.encoding.Errno.EINVAL;
import static io.lazuli.protocol.encoding.Errno.ENOENT;
import static io.lazuli.protocol.encoding.Errno.ERANGE;
import static io.lazuli.protocol.encoding.Errno.ESTALE;

import io.lazuli.osd.classes.ClassMethod;
import io.lazuli.osd.classes.MethodContext;
import io.lazuli.osd.object.Refusal;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;

/** The map of which of an image's objects exist, and which changed since its last snapshot. */
final class ObjectMapMethods {
  private ObjectMapMethods() {}

  static List<ClassMethod> all() {
    return List.of(
        reading("object_map_load", (object, in, out) -> load(object).encode(out)),
        updating("object_map_save", (object, in, out) -> save(object, ObjectStates.decode(in))),
        updating("object_map_resize", (object, in, out) -> resize(object, in.u64(), in.u8())),
        updating(
            "object_map_update",
            (object, in, out) ->
                update(object, in.u64(), in.u64(), in.u8(), in.optional(Decoder::u8))),
        updating("object_map_snap_add", (object, in, out) -> markAllClean(object)),
        updating(
            "object_map_snap_remove",
            (object, in, out) -> inheritChanges(object, ObjectStates.decode(in))));
  }

  private static ObjectStates load(MethodContext object) {
    Refusal.unless(object.size() > 0, ENOENT);
    return ObjectStates.decode(Decoder.of(object.read(0, object.size()), "object map"));
  }

  private static void save(MethodContext object, ObjectStates states) {
    object.writeFull(Encoder.toBytes(states::encode));
  }

  /** Shrinking must not cut off an object that still exists. */
  private static void resize(MethodContext object, long count, int unusedState) {
    Refusal.unless(count >= 0 && count <= ObjectStates.MAX_COUNT, EINVAL);
    ObjectStates states = object.size() == 0 ? new ObjectStates(new byte[0], 0) : load(object);
    for (int index = (int) count; index < states.count(); index++) {
      Refusal.unless(states.get(index) == unusedState, ESTALE);
    }
    save(object, states.resized((int) count, unusedState));
  }

  /**
   * Reads and writes only the bytes concerned, since this precedes the first write to an object.
   */
  private static void update(
      MethodContext object, long from, long to, int state, Optional<Integer> onlyFrom) {
    object.requireExists();
    int count =
        ObjectStates.decodeCount(
            Decoder.of(object.read(0, ObjectStates.HEADER_BYTES), "object map"));
    Refusal.unless(from >= 0 && from < to && to <= count, ERANGE);
    int firstByte = (int) from / ObjectStates.PER_BYTE;
    int length = ObjectStates.bytesFor(to) - firstByte;
    long offset = (long) ObjectStates.HEADER_BYTES + firstByte;
    Refusal.unless(offset + length <= object.size(), EINVAL);
    int skipped = firstByte * ObjectStates.PER_BYTE;
    ObjectStates stretch = new ObjectStates(object.read(offset, length), (int) to - skipped);
    IntPredicate picked = index -> onlyFrom.isEmpty() || counts(stretch.get(index), onlyFrom.get());
    if (stretch.setWhere((int) from - skipped, stretch.count(), picked, state)) {
      object.write(offset, stretch.bits());
    }
  }

  private static boolean counts(int state, int as) {
    return state == as || (as == ObjectStates.EXISTS && state == ObjectStates.EXISTS_CLEAN);
  }

  private static void markAllClean(MethodContext object) {
    ObjectStates states = load(object);
    if (states.setWhere(
        0,
        states.count(),
        index -> states.get(index) == ObjectStates.EXISTS,
        ObjectStates.EXISTS_CLEAN)) {
      save(object, states);
    }
  }

  /** What changed in a removed snapshot now counts as changed in the one that followed it. */
  private static void inheritChanges(MethodContext object, ObjectStates removed) {
    ObjectStates states = load(object);
    IntPredicate changedEarlier =
        index ->
            states.get(index) == ObjectStates.EXISTS_CLEAN
                && (index >= removed.count() || removed.get(index) == ObjectStates.EXISTS);
    if (states.setWhere(0, states.count(), changedEarlier, ObjectStates.EXISTS)) {
      save(object, states);
    }
  }
}
