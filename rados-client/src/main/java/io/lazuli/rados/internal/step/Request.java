package io.lazuli.rados.internal.step;

import io.lazuli.crush.PgHashing;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.op.ObjectLocator;
import io.lazuli.protocol.op.OpCode;
import io.lazuli.protocol.op.OpTarget;
import io.lazuli.protocol.op.OsdOp;
import io.lazuli.protocol.op.OsdOpReply;
import io.lazuli.protocol.op.OsdOpRequest;
import io.lazuli.protocol.op.RequestFlags;
import io.lazuli.protocol.op.SnapContext;
import io.lazuli.rados.data.OperationFlag;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** All that stays the same however often a request is sent. It owns its steps' input. */
public final class Request {
  /** A comparison of data that fails answers with this, less the index of the difference. */
  private static final int MISMATCH = -4095;

  private final Scope scope;
  private final ByteString name;
  private final int hash;
  private final List<Step<?>> steps;
  private final int flags;
  private final Instant modified;

  private Request(
      Scope scope,
      ByteString name,
      int hash,
      List<Step<?>> steps,
      int flags,
      @Nullable Instant time) {
    this.scope = scope;
    this.name = name;
    this.hash = hash;
    this.steps = steps;
    this.flags = flags;
    this.modified = time != null ? time : writes() ? Instant.now() : Instant.EPOCH;
  }

  public static Request forObject(Scope scope, String object, Step<?> step) {
    return forObject(scope, object, List.of(step), Set.of(), null);
  }

  public static Request forObject(
      Scope scope,
      String object,
      List<Step<?>> steps,
      Set<OperationFlag> options,
      @Nullable Instant modified) {
    ByteString name = Wire.name(object);
    ObjectLocator locator = scope.locator();
    ByteString key = locator.key().isEmpty() ? name : locator.key();
    int hash = PgHashing.objectHash(locator.namespace().array(), key.array());
    return new Request(scope, name, hash, steps, flagsOf(steps, options), modified);
  }

  /** A request to the PG that holds a hash. */
  public static Request forPg(Scope scope, int hash, Step<?> step) {
    Scope live = scope.withSnapshot(SnapContext.HEAD).withLocator("");
    int flags = RequestFlags.READ | RequestFlags.PG_OP;
    return new Request(live, ByteString.EMPTY, hash, List.of(step), flags, null);
  }

  private static int flagsOf(List<Step<?>> steps, Set<OperationFlag> options) {
    boolean writes = false;
    boolean hasOutput = false;
    for (Step<?> step : steps) {
      writes |= step.writes();
      hasOutput |= step.hasOutput();
    }
    int flags = writes ? RequestFlags.WRITE | RequestFlags.ON_DISK : RequestFlags.READ;
    if (writes && hasOutput) {
      flags |= RequestFlags.RETURN_VECTOR;
    }
    for (OperationFlag option : options) {
      flags |=
          switch (option) {
            case BALANCE_READS -> writes ? 0 : RequestFlags.BALANCE_READS;
            case ORDER_WITH_WRITES -> RequestFlags.RW_ORDERED;
            case FULL_TRY -> RequestFlags.FULL_TRY;
            case FULL_FORCE -> RequestFlags.FULL_FORCE;
            case ORDER_SNAPSHOTS -> RequestFlags.ORDER_SNAP;
          };
    }
    return flags;
  }

  public long pool() {
    return scope.pool();
  }

  public int hash() {
    return hash;
  }

  public Duration timeout() {
    return scope.timeout();
  }

  public boolean writes() {
    return (flags & RequestFlags.WRITE) != 0;
  }

  /** Whether it must wait while its pool is full. */
  public boolean needsSpace() {
    return (flags & (RequestFlags.WRITE | RequestFlags.RW_ORDERED)) != 0
        && (flags & (RequestFlags.FULL_TRY | RequestFlags.FULL_FORCE)) == 0;
  }

  /** Whether it only removes its object, which an OSD does in a full pool too. */
  public boolean isRemoval() {
    return steps.size() == 1 && steps.get(0).op().code() == OpCode.DELETE;
  }

  public boolean mayUseReplica() {
    return (flags & RequestFlags.BALANCE_READS) != 0;
  }

  public long bytes() {
    long bytes = 0;
    for (Step<?> step : steps) {
      bytes += step.bytes();
    }
    return bytes;
  }

  /** Why no OSD need be asked, if that is so. */
  public Optional<RadosException> refusal(long maxInputBytes) {
    if (writes() && scope.snapshot() != SnapContext.HEAD) {
      return Optional.of(failure(Errno.EROFS, "a snapshot cannot be written"));
    }
    if (steps.size() > OsdOpRequest.MAX_OPS) {
      return Optional.of(
          failure(Errno.E2BIG, "an operation has " + OsdOpRequest.MAX_OPS + " steps at most"));
    }
    if ((flags & RequestFlags.PG_OP) == 0
        && scope.locator().namespace().equals(ObjectLocator.ALL_NAMESPACES)) {
      return Optional.of(failure(Errno.EINVAL, "a view of all namespaces can only list"));
    }
    long inputBytes =
        name.length()
            + (long) scope.locator().key().length()
            + scope.locator().namespace().length();
    for (Step<?> step : steps) {
      inputBytes += step.op().input().readableBytes();
    }
    return inputBytes > maxInputBytes
        ? Optional.of(failure(Errno.EFBIG, "a request carries " + maxInputBytes + " bytes at most"))
        : Optional.empty();
  }

  /** One attempt, with a reference of its own to the input. */
  public OsdOpRequest toMessage(
      long tid, int attempt, Epoch epoch, PgId pg, int shard, boolean toReplica) {
    List<OsdOp> ops = new ArrayList<>(steps.size());
    for (Step<?> step : steps) {
      ops.add(step.op());
    }
    long snapshot = has(OpCode.LIST_SNAPS) ? SnapContext.ALL_CLONES : scope.snapshot();
    SnapContext context =
        writes() && scope.context().sequence() != 0
            ? new SnapContext(scope.context().sequence(), scope.context().snapshots())
            : SnapContext.NONE;
    int sent =
        (toReplica ? flags : flags & ~RequestFlags.BALANCE_READS)
            | (attempt > 0 ? RequestFlags.RETRY : 0);
    OpTarget target = new OpTarget(pg, shard, hash, scope.locator(), name, snapshot);
    return new OsdOpRequest(tid, 0, attempt, epoch, sent, target, modified, context, ops).retain();
  }

  /** Gives the steps their outcomes, or else says why the request failed. */
  public Optional<RadosException> accept(OsdOpReply reply) {
    if (reply.result() < 0) {
      return Optional.of(failureOf(reply.result()));
    }
    try {
      for (int i = 0; i < Math.min(steps.size(), reply.results().size()); i++) {
        steps.get(i).accept(reply.results().get(i));
      }
      return Optional.empty();
    } catch (DecodeException | IllegalArgumentException e) {
      discardOutput();
      return Optional.of(
          failure(Errno.EBADMSG, "the OSD's answer is malformed: " + e.getMessage()));
    }
  }

  public void releaseInput() {
    for (Step<?> step : steps) {
      step.releaseInput();
    }
  }

  public void discardOutput() {
    steps.forEach(Step::discardValue);
  }

  /** An error that names the object. */
  public RadosException failure(Errno errno, String cause) {
    return RadosException.of(errno, describe(cause));
  }

  private RadosException failureOf(int result) {
    if (result <= MISMATCH && has(OpCode.COMPARE_EXTENT)) {
      long index = MISMATCH - (long) result;
      return new RadosException.GuardFailed(
          Errno.EILSEQ, index, describe("the data differs at byte " + index));
    }
    Errno errno = Errno.of(result);
    if ((errno == Errno.ERANGE || errno == Errno.EOVERFLOW) && has(OpCode.ASSERT_VERSION)) {
      return new RadosException.GuardFailed(errno, -1, describe("the object has another version"));
    }
    if (errno == Errno.ECANCELED) {
      return new RadosException.GuardFailed(errno, -1, describe("a comparison did not hold"));
    }
    String cause =
        switch (errno) {
          case ESHUTDOWN -> "this client is on the blocklist";
          case OTHER -> "error " + -result;
          default -> errno.description() + " (" + errno + ")";
        };
    return RadosException.of(result, describe(cause));
  }

  private boolean has(OpCode code) {
    for (Step<?> step : steps) {
      if (step.op().code() == code) {
        return true;
      }
    }
    return false;
  }

  private String describe(String cause) {
    ByteString namespace = scope.locator().namespace();
    String object = name.toString();
    return ByteString.printable(scope.poolName())
        + (namespace.isEmpty() ? "" : "/" + namespace)
        + "/"
        + (object.length() > 200
            ? object.substring(0, object.offsetByCodePoints(0, 100)) + "..."
            : object)
        + ": "
        + cause;
  }
}
