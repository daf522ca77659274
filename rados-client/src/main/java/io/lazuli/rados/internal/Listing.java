package io.lazuli.rados.internal;

import io.lazuli.crush.PgHashing;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.op.OpArguments;
import io.lazuli.protocol.op.OpCode;
import io.lazuli.protocol.op.OsdOp;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.internal.dispatch.MapTracker;
import io.lazuli.rados.internal.dispatch.RequestDispatcher;
import io.lazuli.rados.internal.step.Request;
import io.lazuli.rados.internal.step.Scope;
import io.lazuli.rados.internal.step.Step;
import io.lazuli.rados.internal.step.Wire;
import io.lazuli.rados.listing.Cursor;
import io.lazuli.rados.listing.ObjectEntry;
import io.lazuli.rados.listing.ObjectPage;
import io.lazuli.rados.listing.ObjectRange;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Fetches a page of a listing from the PG that holds the cursor's position. */
public final class Listing {
  private static final int CURSOR_VERSION = 4;
  private static final int CURSOR_OLDEST_READER = 3;

  private final RequestDispatcher dispatcher;
  private final MapTracker maps;

  Listing(RequestDispatcher dispatcher, MapTracker maps) {
    this.dispatcher = dispatcher;
    this.maps = maps;
  }

  public CompletableFuture<ObjectPage> page(Scope scope, ObjectRange range, int limit) {
    if (range.isEmpty()) {
      return CompletableFuture.completedFuture(new ObjectPage(List.of(), range));
    }
    Cursor start = range.start();
    int hash = Integer.reverse((int) start.position());
    OsdOp op =
        OsdOp.of(
            OpCode.PG_LIST,
            OpArguments.list(limit, maps.current().epoch().value()),
            Wire.encode(
                out ->
                    out.versioned(
                        CURSOR_VERSION,
                        CURSOR_OLDEST_READER,
                        body -> encode(body, start, scope.pool()))));
    Step<ObjectPage> step = Step.decoding(op, in -> decodePage(in, range.end()));
    return dispatcher.submit(Request.forPg(scope, hash, step)).thenApply(version -> step.value());
  }

  private static void encode(Encoder out, Cursor cursor, long pool) {
    if (cursor.token().isEmpty()) {
      out.string("")
          .string("")
          .u64(0)
          .u32(Integer.reverse((int) cursor.position()))
          .bool(false)
          .string("")
          .u64(pool);
    } else {
      out.raw(cursor.token().asBuffer());
    }
  }

  /** The OSD knows nothing of the range's end, so what lies past it is cut off here. */
  private static ObjectPage decodePage(Decoder in, long end) {
    Decoder.Envelope envelope = in.begin("listing", 1);
    Cursor next =
        in.versioned(
            "cursor", CURSOR_VERSION, (body, version) -> decodeCursor(body.raw(body.remaining())));
    List<ObjectEntry> objects =
        in.list(
            entry ->
                new ObjectEntry(Wire.readName(entry), Wire.readName(entry), Wire.readName(entry)));
    in.end(envelope);
    if (next.position() >= end) {
      objects = objects.stream().filter(object -> positionOf(object) < end).toList();
    }
    return new ObjectPage(objects, new ObjectRange(next, end));
  }

  private static Cursor decodeCursor(byte[] token) {
    Decoder in = Decoder.of(token, "cursor");
    in.skip(in.count(1)); // The locator key.
    in.skip(in.count(1)); // The name.
    in.skip(Long.BYTES); // The snapshot.
    long position = positionOf(in.u32());
    return in.bool() ? Cursor.END : new Cursor(position, Bytes.wrap(token));
  }

  private static long positionOf(ObjectEntry object) {
    String key = object.locator().isEmpty() ? object.name() : object.locator();
    return positionOf(
        PgHashing.objectHash(Wire.name(object.namespace()).array(), Wire.name(key).array()));
  }

  private static long positionOf(int hash) {
    return Integer.toUnsignedLong(Integer.reverse(hash));
  }
}
