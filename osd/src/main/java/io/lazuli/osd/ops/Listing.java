package io.lazuli.osd.ops;

import static io.lazuli.bluestore.ObjectId.HEAD;
import static io.lazuli.protocol.encoding.Errno.EAGAIN;
import static io.lazuli.protocol.encoding.Errno.EINVAL;
import static io.lazuli.protocol.encoding.Errno.EIO;
import static io.lazuli.protocol.encoding.Errno.EOPNOTSUPP;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.StoreException;
import io.lazuli.osd.object.Refusal;
import io.lazuli.osd.object.StoredObject;
import io.lazuli.osd.task.OpsHost;
import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.op.ObjectLocator;
import io.lazuli.protocol.op.OpCode;
import io.lazuli.protocol.op.OpResult;
import io.lazuli.protocol.op.OsdOp;
import io.lazuli.protocol.op.OsdOpReply;
import io.lazuli.protocol.op.OsdOpRequest;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One page of a placement group's objects, in the order that lets a client's cursor run on through
 * the whole pool. As in Ceph, a deleted object is listed for as long as a snapshot keeps it.
 */
final class Listing {
  private static final int MAX_NAMES = 1024;

  /** The result that tells the client to go on in the next placement group. */
  private static final int END_OF_GROUP = 1;

  private static final long NO_POOL = Long.MIN_VALUE;

  private final OpsHost host;
  private final Bytes namespace;

  private Listing(OpsHost host, Bytes namespace) {
    this.host = host;
    this.namespace = namespace;
  }

  static OsdOpReply answer(OpsHost host, OsdOpRequest request) {
    Epoch epoch = host.map().epoch();
    OsdOp step = request.ops().get(0);
    try {
      Refusal.unless(
          step.code() == OpCode.PG_LIST || step.code() == OpCode.PG_LIST_FILTER, EOPNOTSUPP);
      Refusal.unless(request.target().snapshot() == HEAD, EINVAL);
      ByteBuf output = Unpooled.buffer();
      int result =
          new Listing(host, Bytes.wrap(request.target().locator().namespace().array()))
              .page(step, new Encoder(output));
      return request.reply(result, epoch, 0, List.of(new OpResult(step.code(), 0, output)));
    } catch (ErrnoException e) {
      return request.refuse(e.errno(), epoch);
    } catch (DecodeException e) {
      return request.refuse(EINVAL, epoch);
    } catch (StoreException e) {
      if (e.reason() == StoreException.Reason.STOPPED) {
        throw e;
      }
      return request.refuse(EIO, epoch);
    }
  }

  private int page(OsdOp step, Encoder out) {
    Decoder in = step.inputDecoder();
    Predicate<ObjectId> filter =
        step.code() == OpCode.PG_LIST_FILTER ? readFilter(in) : object -> true;
    ObjectId from =
        in.versioned("cursor", 4, (body, version) -> Optional.ofNullable(readCursor(body)))
            .orElse(null);
    long wanted = step.arguments().maxEntries();
    int limit = wanted < 0 ? MAX_NAMES : (int) Math.min(wanted, MAX_NAMES);
    List<ObjectId> names = from == null ? List.of() : host.list(from, limit + 1);
    boolean isLast = names.size() <= limit;
    List<ObjectId> entries =
        names.stream().limit(limit).filter(this::isListed).filter(filter).toList();
    int mark = out.begin(1, 1);
    writeCursor(out, isLast ? startOfNextGroup() : names.get(limit));
    out.list(
        entries,
        (item, object) ->
            item.bytes(object.namespace().array())
                .bytes(object.name().array())
                .bytes(object.locator().array()));
    out.end(mark);
    return isLast ? END_OF_GROUP : 0;
  }

  private boolean isListed(ObjectId object) {
    return object.snapshot() == HEAD
        && object.generation() == ObjectId.CURRENT
        && (object.namespace().equals(namespace)
            || Arrays.equals(namespace.array(), ObjectLocator.ALL_NAMESPACES.array()));
  }

  /** The one filter is Ceph's "plain": an xattr, named with a leading underscore, has a value. */
  private Predicate<ObjectId> readFilter(Decoder in) {
    in.bytes(); // A class name and a method name that nothing reads.
    in.bytes();
    Refusal.unless(in.string().equals("plain"), EOPNOTSUPP);
    Bytes xattr = StoredObject.xattrOf(Bytes.wrap(in.bytes()));
    Bytes value = Bytes.wrap(in.bytes());
    // The client asks again; an object that is not here yet would be left out wrongly.
    Refusal.unless(!host.lacksObjects(), EAGAIN);
    return object -> xattr != null && value.equals(host.view(object).xattr(HEAD, xattr));
  }

  /** Null stands for the end of the pool. */
  private @Nullable ObjectId readCursor(Decoder in) {
    Bytes key = Bytes.wrap(in.bytes());
    Bytes name = Bytes.wrap(in.bytes());
    long snapshot = in.u64();
    int hash = in.u32();
    if (in.bool()) {
      return null;
    }
    Bytes space = Bytes.wrap(in.bytes());
    if (in.u64() == NO_POOL) {
      return host.collection().first(ObjectId.Kind.USER);
    }
    Refusal.unless(host.pg().contains(hash, host.pool().pgCount()), EINVAL);
    return new ObjectId(
        host.pg().pool(),
        host.collection().shard(),
        ObjectId.Kind.USER,
        hash,
        space,
        key,
        name,
        snapshot,
        0);
  }

  private @Nullable ObjectId startOfNextGroup() {
    int bits = host.pg().splitBits(host.pool().pgCount());
    long reversed =
        Integer.toUnsignedLong(Integer.reverse(host.pg().seed())) + (1L << (Integer.SIZE - bits));
    return reversed >> Integer.SIZE != 0
        ? null
        : ObjectId.of(host.pg().pool(), Integer.reverse((int) reversed), "");
  }

  private static void writeCursor(Encoder out, @Nullable ObjectId next) {
    int mark = out.begin(4, 3);
    if (next == null) {
      out.string("").string("").u64(0).u32(0).bool(true).string("").u64(NO_POOL);
    } else {
      out.bytes(next.locator().array())
          .bytes(next.name().array())
          .u64(next.snapshot())
          .u32(next.hash());
      out.bool(false).bytes(next.namespace().array()).u64(next.pool());
    }
    out.end(mark);
  }
}
