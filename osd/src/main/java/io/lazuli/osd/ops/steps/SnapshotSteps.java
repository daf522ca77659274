package io.lazuli.osd.ops.steps;

import static io.lazuli.bluestore.ObjectId.HEAD;
import static io.lazuli.protocol.encoding.Errno.EBUSY;

import io.lazuli.osd.object.Ranges;
import io.lazuli.osd.object.Refusal;
import io.lazuli.osd.object.SnapSet;
import io.lazuli.osd.ops.draft.ObjectDraft;
import io.lazuli.protocol.encoding.Encoder;
import java.util.ArrayList;
import java.util.List;

/** Rolling back, and listing an object's clones. */
final class SnapshotSteps {
  private SnapshotSteps() {}

  /** Rolling back to a snapshot in which the object did not exist removes it. */
  static void rollBack(Run run, long snapshot) {
    ObjectDraft object = run.object;
    SnapSet snapSet = object.snapSet();
    if (Long.compareUnsigned(snapshot, snapSet.sequence()) > 0) {
      // The head has not changed since that snapshot.
      if (object.exists()) {
        object.create();
      }
      return;
    }
    SnapSet.Clone clone = snapSet.cloneAt(snapshot);
    if (clone != null && !run.context.host().pool().snapshots().removed().contains(snapshot)) {
      object.rollBackTo(clone);
    } else if (object.exists()) {
      Refusal.unless(object.watchers().isEmpty(), EBUSY);
      object.remove();
    }
  }

  static void list(Run run) {
    SnapSet snapSet = run.object.snapSet();
    List<SnapSet.Clone> versions = new ArrayList<>(snapSet.clones());
    if (run.object.exists()) {
      versions.add(new SnapSet.Clone(HEAD, List.of(), run.object.size(), Ranges.NONE));
    }
    run.chargedOutput(
        out ->
            out.versioned(
                2, 1, body -> body.list(versions, SnapshotSteps::encode).u64(snapSet.sequence())));
  }

  private static void encode(Encoder out, SnapSet.Clone clone) {
    int mark = out.begin(1, 1);
    out.u64(clone.id()).list(clone.snapshots().stream().sorted().toList(), Encoder::u64);
    DataReads.encode(out, clone.overlap().runs()).u64(clone.size()).end(mark);
  }
}
