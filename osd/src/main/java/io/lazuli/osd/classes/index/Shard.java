package io.lazuli.osd.classes.index;

import io.lazuli.bluestore.Bytes;
import io.lazuli.osd.classes.MethodContext;
import io.lazuli.osd.classes.Stored;
import io.lazuli.osd.object.Refusal;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.index.Row;
import io.lazuli.protocol.index.RowKey;
import io.lazuli.protocol.index.ShardState;
import io.lazuli.protocol.index.Split;
import io.lazuli.protocol.index.Table;
import io.lazuli.protocol.index.Totals;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A shard's object during one call. It keeps the totals and a split's notes true to the rows. */
final class Shard {
  private static final Bytes STATE = Bytes.of("s3index.state");

  private final MethodContext object;
  private final ShardState opened;

  /** Spares the store a second lookup of a row that was guarded and is then changed. */
  private final Map<RowKey, Optional<Row>> known = new HashMap<>();

  private Totals totals;

  private Shard(MethodContext object, ShardState opened) {
    this.object = object;
    this.opened = opened;
    totals = opened.totals();
  }

  static Shard open(MethodContext object) {
    Bytes state = object.xattr(STATE);
    if (state == null) {
      throw new Refusal(Errno.EINVAL);
    }
    return new Shard(object, Stored.decode(state, ShardState::decode));
  }

  static void save(MethodContext object, ShardState state) {
    object.setXattr(STATE, Stored.encode(state::encode));
  }

  static Row decode(Bytes value) {
    return Stored.decode(value, Row::decode);
  }

  ShardState state() {
    return new ShardState(opened.shape(), totals, opened.splitRows());
  }

  void requireServes(ByteString name) {
    Refusal.unless(opened.shape().isActive(), Errno.EBUSY);
    Refusal.unless(opened.shape().covers(name), Errno.ESTALE);
  }

  @Nullable Row get(RowKey key) {
    return known
        .computeIfAbsent(
            key,
            absent ->
                Optional.ofNullable(object.omapGet(Bytes.wrap(key.stored()))).map(Shard::decode))
        .orElse(null);
  }

  /** Puts a row or, given null, removes it. */
  void set(RowKey key, @Nullable Row row) {
    if (key.table() != Table.CONTENT) {
      totals = totals.minus(Totals.of(key.table(), get(key))).plus(Totals.of(key.table(), row));
    }
    known.put(key, Optional.ofNullable(row));
    byte[] stored = key.stored();
    if (row == null) {
      object.omapRemove(Bytes.wrap(stored));
    } else {
      object.omapSet(Bytes.wrap(stored), Stored.encode(row::encode));
    }
    Split split = opened.shape().split();
    if (split != null
        && split.phase() == Split.Phase.COPYING
        && key.name().compareTo(split.at()) >= 0) {
      object.omapSet(Bytes.wrap(split.note(stored)), Bytes.EMPTY);
    }
  }

  void saveTotals() {
    if (!totals.equals(opened.totals())) {
      save(object, state());
    }
  }
}
