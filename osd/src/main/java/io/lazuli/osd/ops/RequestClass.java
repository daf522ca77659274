package io.lazuli.osd.ops;

import static io.lazuli.bluestore.ObjectId.HEAD;
import static io.lazuli.protocol.encoding.Errno.EINVAL;
import static io.lazuli.protocol.encoding.Errno.EMSGSIZE;
import static io.lazuli.protocol.encoding.Errno.ENAMETOOLONG;
import static io.lazuli.protocol.encoding.Errno.EOPNOTSUPP;

import io.lazuli.osd.classes.ClassMethod;
import io.lazuli.osd.classes.ObjectClasses;
import io.lazuli.osd.object.Limits;
import io.lazuli.osd.object.Refusal;
import io.lazuli.osd.ops.copy.CopySource;
import io.lazuli.osd.ops.steps.MethodName;
import io.lazuli.protocol.caps.OsdCaps;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.op.ObjectLocator;
import io.lazuli.protocol.op.OpCode;
import io.lazuli.protocol.op.OpFlags;
import io.lazuli.protocol.op.OpTarget;
import io.lazuli.protocol.op.OsdOp;
import io.lazuli.protocol.op.OsdOpRequest;
import io.lazuli.protocol.op.RequestFlags;
import io.lazuli.protocol.op.SnapContext;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a request may do, judged by its steps and never by the client's flags.
 *
 * @param reads a step other than a class call reads
 * @param writes a step other than a class call writes
 * @param calls the class methods called
 * @param copySource what a copy-from step reads, for which the client needs a capability too
 * @param isListing it concerns a whole placement group: see {@link ObjectService#list}
 * @param changesObject it may write, by a step or a method: it is logged, and answered only once
 * @param changesUserVersion a change would be one that clients see, unlike a watch
 */
public record RequestClass(
    boolean reads,
    boolean writes,
    List<OsdCaps.ClassCall> calls,
    @Nullable CopySource copySource,
    boolean isListing,
    boolean changesObject,
    boolean changesUserVersion) {

  private static final RequestClass READ =
      new RequestClass(true, false, List.of(), null, false, false, false);
  private static final RequestClass WRITE =
      new RequestClass(false, true, List.of(), null, false, true, true);
  private static final RequestClass LISTING =
      new RequestClass(true, false, List.of(), null, true, false, false);

  /**
   * Classifies a request.
   *
   * @throws ErrnoException with the answer to a request that no object could satisfy
   */
  public static RequestClass of(OsdOpRequest request, ObjectClasses classes) {
    Refusal.unless(!request.ops().isEmpty() && !request.has(RequestFlags.PARALLEL_EXEC), EINVAL);
    try {
      RequestClass found = classify(request.ops(), classes);
      if (!found.isListing) {
        found.check(request);
      }
      return found;
    } catch (DecodeException e) {
      throw new Refusal(EINVAL);
    }
  }

  /** Whether a request may overtake those that wait for a copy's source. A copy's own reads do. */
  public boolean passesWaitingCopy(OsdOpRequest request) {
    return !changesObject && request.has(RequestFlags.SKIP_RW_LOCKS);
  }

  private static RequestClass classify(List<OsdOp> steps, ObjectClasses classes) {
    boolean reads = false;
    boolean writes = false;
    boolean visible = false;
    List<OsdCaps.ClassCall> calls = List.of();
    CopySource source = null;
    for (OsdOp step : steps) {
      OpCode code = step.code();
      if (code.isPgOp()) {
        Refusal.unless(steps.size() == 1, EINVAL);
        return LISTING;
      } else if (code == OpCode.WATCH) {
        reads = true;
        writes |= step.arguments().watchKind() != OpFlags.Watch.PING;
      } else if (code == OpCode.CALL) {
        calls = calls.isEmpty() ? new ArrayList<>() : calls;
        calls.add(callOf(step, classes));
      } else {
        reads |= code.reads() || !code.writes();
        writes |= code.writes();
        visible |= code.writes();
        if (code == OpCode.COPY_FROM || code == OpCode.COPY_FROM2) {
          Refusal.unless(
              source == null
                  && (step.arguments().copyFlags() & OpFlags.CopyFrom.TRUNCATE_SEQUENCE) == 0,
              EOPNOTSUPP);
          source = CopySource.of(step);
        }
      }
    }
    if (calls.isEmpty() && source == null && reads != writes) {
      return reads ? READ : WRITE;
    }
    boolean methodWrites = calls.stream().anyMatch(OsdCaps.ClassCall::writes);
    return new RequestClass(
        reads, writes, calls, source, false, writes || methodWrites, visible || methodWrites);
  }

  private static OsdCaps.ClassCall callOf(OsdOp step, ObjectClasses classes) {
    MethodName name = MethodName.read(step, step.inputDecoder());
    ClassMethod method = classes.find(name.className(), name.method());
    return new OsdCaps.ClassCall(name.className(), name.method(), method.reads(), method.writes());
  }

  private static void checkName(ByteString name, ObjectLocator locator) {
    Refusal.unless(
        name.length() <= Limits.NAME_BYTES
            && locator.key().length() <= Limits.NAME_BYTES
            && locator.namespace().length() <= Limits.NAMESPACE_BYTES,
        ENAMETOOLONG);
  }

  private void check(OsdOpRequest request) {
    OpTarget target = request.target();
    checkName(target.name(), target.locator());
    if (copySource != null) {
      checkName(copySource.name(), copySource.locator());
    }
    Refusal.unless(!target.name().isEmpty(), EINVAL);
    if (changesObject) {
      Refusal.unless(target.snapshot() == HEAD, EINVAL);
      Refusal.unless(request.inputBytes() <= Limits.REQUEST_DATA_BYTES, EMSGSIZE);
      Refusal.unless(copySource == null || !copySource.isTargetOf(request), EINVAL);
    }
    for (OsdOp step : request.ops()) {
      Refusal.unless(
          (step.code() == OpCode.LIST_SNAPS) == (target.snapshot() == SnapContext.ALL_CLONES),
          EINVAL);
    }
  }
}
