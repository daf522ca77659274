package io.lazuli.osd.ops.steps;

import static io.lazuli.protocol.encoding.Errno.EOPNOTSUPP;

import io.lazuli.osd.object.Refusal;
import io.lazuli.protocol.op.OpCode;
import io.lazuli.protocol.op.OsdOp;
import java.util.Set;

/** Which code runs which step. Cache tiering, deduplication and the old tmaps are not supported. */
final class Steps {
  /** When these succeed in Ceph, they repeat the result of the step before. */
  private static final Set<OpCode> KEEP_PREVIOUS_RESULT =
      Set.of(
          OpCode.STAT,
          OpCode.MAP_EXTENTS,
          OpCode.ASSERT_VERSION,
          OpCode.OMAP_GET_KEYS,
          OpCode.OMAP_GET_VALUES,
          OpCode.OMAP_GET_VALUES_BY_KEYS,
          OpCode.OMAP_GET_HEADER,
          OpCode.OMAP_COMPARE,
          OpCode.NOTIFY,
          OpCode.NOTIFY_ACK);

  private Steps() {}

  /**
   * Returns the step's result, or throws its error.
   *
   * @param previous the result so far, which is positive after a comparison or some methods
   */
  static int perform(Run run, OsdOp step, int previous) {
    return switch (step.code()) {
      case COMPARE_EXTENT -> DataReads.compare(run, step);
      case COMPARE_XATTR -> XattrSteps.compare(run, step);
      case CALL -> MethodCall.perform(run, step);
      case COPY_FROM, COPY_FROM2 -> run.copy(step);
      default -> {
        performWithoutResult(run, step);
        yield previous != 0 && KEEP_PREVIOUS_RESULT.contains(step.code()) ? previous : 0;
      }
    };
  }

  private static void performWithoutResult(Run run, OsdOp step) {
    switch (step.code()) {
      case READ, SYNC_READ -> DataReads.read(run, step);
      case SPARSE_READ -> DataReads.readSparse(run, step);
      case MAP_EXTENTS -> DataReads.mapExtents(run, step);
      case CHECKSUM -> DataReads.checksum(run, step);
      case STAT -> DataReads.stat(run);
      case ASSERT_VERSION -> DataReads.assertVersion(run, step);
      case WRITE -> run.object.write(step.arguments().offset(), DataWrites.payload(step));
      case WRITE_FULL -> run.object.writeFull(DataWrites.payload(step));
      case APPEND -> run.object.write(run.object.size(), DataWrites.payload(step));
      case WRITE_SAME -> DataWrites.writeSame(run.object, step);
      case TRUNCATE -> run.object.truncate(DataWrites.extent(step).offset());
      case ZERO -> run.object.zero(DataWrites.extent(step).offset(), step.arguments().length());
      case CREATE -> DataWrites.create(run.object, step);
      case DELETE -> run.object.remove();
      case SET_ALLOC_HINT -> DataWrites.hint(run.object, step.arguments());
      case GET_XATTR -> XattrSteps.get(run, step);
      case GET_XATTRS -> run.chargedOutput(out -> OmapSteps.encode(out, run.object.xattrs()));
      case SET_XATTR -> XattrSteps.set(run.object, step);
      case REMOVE_XATTR -> run.object.removeXattr(XattrSteps.name(step, step.inputDecoder()));
      case OMAP_GET_KEYS -> OmapSteps.getKeys(run, step.inputDecoder());
      case OMAP_GET_VALUES -> OmapSteps.getValues(run, step.inputDecoder());
      case OMAP_GET_VALUES_BY_KEYS -> OmapSteps.getByKeys(run, step.inputDecoder());
      case OMAP_GET_HEADER -> run.chargedOutput(out -> out.raw(run.object.omapHeader().array()));
      case OMAP_COMPARE -> OmapSteps.compare(run.object, step.inputDecoder());
      case OMAP_SET_VALUES -> OmapSteps.set(run.object, step.inputDecoder());
      case OMAP_SET_HEADER -> OmapSteps.setHeader(run.object, step.input());
      case OMAP_CLEAR -> run.object.omapClear();
      case OMAP_REMOVE_KEYS -> OmapSteps.remove(run.object, step.inputDecoder());
      case OMAP_REMOVE_RANGE -> OmapSteps.removeRange(run.object, step.inputDecoder());
      case ROLLBACK -> SnapshotSteps.rollBack(run, step.arguments().snapshot());
      case LIST_SNAPS -> SnapshotSteps.list(run);
      case WATCH -> WatchSteps.watch(run, step.arguments());
      case NOTIFY -> WatchSteps.notifyWatchers(run, step);
      case NOTIFY_ACK -> WatchSteps.acknowledge(run, step.inputDecoder());
      case LIST_WATCHERS -> WatchSteps.list(run);
      default -> throw new Refusal(EOPNOTSUPP);
    }
  }
}
