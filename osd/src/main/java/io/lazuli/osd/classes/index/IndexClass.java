package io.lazuli.osd.classes.index;

import io.lazuli.bluestore.Bytes;
import io.lazuli.osd.classes.ClassMethod;
import io.lazuli.osd.classes.MethodContext;
import io.lazuli.osd.classes.ObjectClass;
import io.lazuli.osd.object.Refusal;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.index.Commit;
import io.lazuli.protocol.index.Entry;
import io.lazuli.protocol.index.IndexMethod;
import io.lazuli.protocol.index.Lookup;
import io.lazuli.protocol.index.Reshape;
import io.lazuli.protocol.index.Row;
import io.lazuli.protocol.index.RowKey;
import io.lazuli.protocol.index.Scan;
import io.lazuli.protocol.index.Shape;
import io.lazuli.protocol.index.ShardState;
import io.lazuli.protocol.index.Table;
import io.lazuli.protocol.index.Totals;
import java.util.ArrayList;
import java.util.List;

/** One shard of a bucket's index: guarded changes, totals and ordered scans, each in one trip. */
public final class IndexClass implements ObjectClass {
  @Override
  public String name() {
    return IndexMethod.CLASS_NAME;
  }

  @Override
  public List<ClassMethod> methods() {
    return List.of(
        reading(IndexMethod.STATE, (object, in, out) -> Shard.open(object).state().encode(out)),
        reading(
            IndexMethod.GET,
            (object, in, out) -> Entry.encodeAll(out, get(Shard.open(object), Lookup.decode(in)))),
        reading(
            IndexMethod.SCAN,
            (object, in, out) -> new ShardScan(object, Scan.decode(in)).run().encode(out)),
        updating(IndexMethod.COMMIT, (object, in, out) -> commit(object, Commit.decode(in), out)),
        updating(IndexMethod.RESHAPE, (object, in, out) -> reshape(object, Reshape.decode(in))),
        updating(IndexMethod.LOAD, (object, in, out) -> load(Shard.open(object), in)));
  }

  private static ClassMethod reading(IndexMethod method, ClassMethod.Body body) {
    return ClassMethod.reading(method.wireName(), inEnvelope(body));
  }

  private static ClassMethod updating(IndexMethod method, ClassMethod.Body body) {
    return ClassMethod.updating(method.wireName(), inEnvelope(body));
  }

  private static ClassMethod.Body inEnvelope(ClassMethod.Body body) {
    return (object, in, out) -> {
      Decoder.Envelope envelope = in.begin("index request", IndexMethod.VERSION);
      body.run(object, in, out);
      in.end(envelope);
    };
  }

  private static List<Entry> get(Shard shard, Lookup lookup) {
    List<Entry> found = new ArrayList<>(2);
    for (RowKey key : lookup.keys()) {
      shard.requireServes(key.name());
      Row row = shard.get(key);
      if (row == null) {
        continue;
      }
      found.add(new Entry(key, row));
      if (lookup.withContent()) {
        RowKey linked = new RowKey(Table.CONTENT, key.name(), row.link());
        Row content = shard.get(linked);
        if (content != null) {
          found.add(new Entry(linked, content));
        }
      }
    }
    return found;
  }

  private static void commit(MethodContext object, Commit commit, Encoder out) {
    Shard shard = Shard.open(object);
    shard.requireServes(commit.name());
    Refusal.unless(shard.state().shape().seal() == 0 || !commit.populates(), Errno.EROFS);
    for (Commit.Guard guard : commit.guards()) {
      Refusal.unless(guard.holds(shard.get(within(commit, guard.key()))), Errno.ECANCELED);
    }
    long now = object.now().toEpochMilli();
    commit.removals().forEach(key -> shard.set(within(commit, key), null));
    commit.puts().forEach(put -> shard.set(within(commit, put.key()), put.row().writtenAt(now)));
    shard.saveTotals();
    if (shard.state().isCrowded()) {
      out.bool(true);
    }
  }

  private static RowKey within(Commit commit, RowKey key) {
    Refusal.unless(key.name().equals(commit.name()), Errno.EINVAL);
    return key;
  }

  private static void reshape(MethodContext object, Reshape change) {
    Shape expected = change.expected();
    if (expected == null) {
      Refusal.unless(!object.exists(), Errno.EEXIST);
      object.create();
      Shard.save(object, new ShardState(change.next(), Totals.ZERO, change.splitRows()));
      return;
    }
    ShardState state = Shard.open(object).state();
    Refusal.unless(state.shape().equals(expected), Errno.ECANCELED);
    boolean seals = change.next().seal() > expected.seal();
    Refusal.unless(!seals || state.totals().versions() == 0, Errno.ENOTEMPTY);
    Totals kept = state.totals().minus(change.handedOver());
    Shard.save(object, new ShardState(change.next(), kept, state.splitRows()));
  }

  private static void load(Shard shard, Decoder in) {
    Refusal.unless(!shard.state().shape().isActive(), Errno.EBUSY);
    for (int left = in.count(2 * Integer.BYTES); left > 0; left--) {
      RowKey key = RowKey.parse(in.bytes());
      Bytes value = Bytes.wrap(in.bytes());
      shard.set(key, value.isEmpty() ? null : Shard.decode(value));
    }
    shard.saveTotals();
  }
}
