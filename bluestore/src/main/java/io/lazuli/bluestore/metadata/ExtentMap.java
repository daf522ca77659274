package io.lazuli.bluestore.metadata;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.codec.DecodeException;
import io.lazuli.bluestore.kv.Column;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One object's pieces by offset. Only the shards that are used are loaded, and saved. */
public final class ExtentMap {
  /** Hears of each piece that {@link #punch} takes out, and of its ends that stay. */
  @FunctionalInterface
  public interface CutListener {
    void cut(Piece piece, @Nullable Piece keptBefore, @Nullable Piece keptAfter);
  }

  private final Onode onode;
  private final Records records;
  private final BitSet occupied;
  private final BitSet changed = new BitSet();
  private final Map<Integer, List<Piece>> loaded = new HashMap<>(4);

  public ExtentMap(Onode onode, Records records) {
    this.onode = onode;
    this.records = records;
    occupied = (BitSet) onode.separateShards.clone();
    if (!onode.embeddedShard.isEmpty()) {
      occupied.set(0);
    }
  }

  public boolean isEmpty() {
    return occupied.isEmpty();
  }

  /** Returns the pieces between two offsets, cut to fit. */
  public List<Piece> slice(int from, int to) {
    List<Piece> found = new ArrayList<>();
    for (int index = firstShard(from, to); index >= 0; index = nextShard(index + 1, to)) {
      for (Piece piece : shard(index)) {
        if (piece.offset() < to && piece.end() > from) {
          found.add(piece.slice(from, to));
        }
      }
    }
    return found;
  }

  /** Makes a hole between two offsets. */
  public void punch(int from, int to, CutListener listener) {
    for (int index = firstShard(from, to); index >= 0; index = nextShard(index + 1, to)) {
      List<Piece> before = shard(index);
      List<Piece> kept = new ArrayList<>(before.size() + 2);
      for (Piece piece : before) {
        if (piece.offset() >= to || piece.end() <= from) {
          kept.add(piece);
        } else {
          Piece head = piece.offset() < from ? piece.slice(piece.offset(), from) : null;
          Piece tail = piece.end() > to ? piece.slice(to, piece.end()) : null;
          addUnlessNull(kept, head);
          addUnlessNull(kept, tail);
          changed.set(index);
          listener.cut(piece, head, tail);
        }
      }
      loaded.put(index, kept);
      occupied.set(index, !kept.isEmpty());
    }
  }

  /** Puts a piece that lies within one shard into a hole, joining it to its neighbours. */
  public void insert(Piece piece) {
    int index = Shard.indexOf(piece.offset());
    List<Piece> pieces = shard(index);
    int at = pieces.size();
    while (at > 0 && pieces.get(at - 1).offset() > piece.offset()) {
      at--;
    }
    Piece joined = piece;
    if (at < pieces.size() && joined.isContinuedBy(pieces.get(at))) {
      joined = joined.join(pieces.remove(at));
    }
    if (at > 0 && pieces.get(at - 1).isContinuedBy(joined)) {
      joined = pieces.remove(--at).join(joined);
    }
    pieces.add(at, joined);
    occupied.set(index);
    changed.set(index);
  }

  /** Makes holes of the shards that are damaged, freeing nothing. Tells whether there were any. */
  public boolean dropUndecodableShards() {
    boolean any = false;
    for (int index = occupied.nextSetBit(0); index >= 0; index = occupied.nextSetBit(index + 1)) {
      try {
        shard(index);
      } catch (DecodeException e) {
        occupied.clear(index);
        changed.set(index);
        any = true;
      }
    }
    return any;
  }

  /** Hands the changed shards to the sink, and notes in the onode where all shards now are. */
  public void save(Records.Sink sink) {
    if (changed.isEmpty()) {
      return;
    }
    boolean embed = occupied.length() == 1;
    if (occupied.get(0) && embed == onode.embeddedShard.isEmpty()) {
      changed.set(0);
    }
    Bytes embedded = embed ? Shard.encode(0, shard(0)) : Bytes.EMPTY;
    BitSet separate = embed ? new BitSet(0) : occupied;
    for (int index = changed.nextSetBit(0); index >= 0; index = changed.nextSetBit(index + 1)) {
      if (separate.get(index)) {
        sink.set(
            Column.EXTENTS, Keys.shard(onode.serial, index), Shard.encode(index, shard(index)));
      } else if (onode.separateShards.get(index)) {
        sink.set(Column.EXTENTS, Keys.shard(onode.serial, index), null);
      }
    }
    onode.embeddedShard = embedded;
    onode.separateShards = (BitSet) separate.clone();
    changed.clear();
  }

  private int firstShard(int from, int to) {
    return from < to ? nextShard(Shard.indexOf(from), to) : -1;
  }

  private int nextShard(int first, int to) {
    int index = occupied.nextSetBit(first);
    return index <= Shard.indexOf(to - 1) ? index : -1;
  }

  private List<Piece> shard(int index) {
    return loaded.computeIfAbsent(index, this::load);
  }

  private List<Piece> load(int index) {
    if (!occupied.get(index)) {
      return new ArrayList<>(2);
    }
    Bytes value =
        onode.embeddedShard.isEmpty()
            ? records.get(Column.EXTENTS, Keys.shard(onode.serial, index))
            : onode.embeddedShard;
    if (value == null) {
      throw new DecodeException("shard " + index + " of an extent map is missing");
    }
    return Shard.decode(index, value);
  }

  private static void addUnlessNull(List<Piece> pieces, @Nullable Piece piece) {
    if (piece != null) {
      pieces.add(piece);
    }
  }
}
