package io.lazuli.bluestore.kv;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.codec.Encoder;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToIntFunction;

/** Changes that RocksDB applies in order and atomically. */
public final class Batch {
  /** The objects and array headers around a key and its value. */
  private static final long MUTATION_BYTES = 112;

  private final List<Mutation> mutations = new ArrayList<>();

  public void put(Column column, Bytes key, Bytes value) {
    mutations.add(new Mutation(Mutation.Type.PUT, column, key, value));
  }

  public void delete(Column column, Bytes key) {
    mutations.add(new Mutation(Mutation.Type.DELETE, column, key, Bytes.EMPTY));
  }

  /** Deletes a key that was put exactly once, by an earlier batch. */
  public void singleDelete(Column column, Bytes key) {
    mutations.add(new Mutation(Mutation.Type.SINGLE_DELETE, column, key, Bytes.EMPTY));
  }

  public void deleteRange(Column column, Bytes from, Bytes to) {
    mutations.add(new Mutation(Mutation.Type.DELETE_RANGE, column, from, to));
  }

  /** Flips the given bits in a value of {@link Column#SPACE}; an absent value counts as zeros. */
  public void xor(Bytes key, Bytes bits) {
    mutations.add(new Mutation(Mutation.Type.XOR, Column.SPACE, key, bits));
  }

  public void addAll(Batch other) {
    mutations.addAll(other.mutations);
  }

  public List<Mutation> mutations() {
    return mutations;
  }

  /** Returns about how much of the heap the batch takes. */
  public long heapBytes() {
    long bytes = 0;
    for (Mutation next : mutations) {
      bytes += heapBytes(next.key(), next.value());
    }
    return bytes;
  }

  /** Returns the size of the keys and values that it puts, but for the short-lived ones. */
  public long lastingBytes() {
    long bytes = 0;
    for (Mutation next : mutations) {
      if (next.type() == Mutation.Type.PUT && next.column() != Column.SHORT_LIVED) {
        bytes += next.key().length() + next.value().length();
      }
    }
    return bytes;
  }

  public static long heapBytes(Bytes key, Bytes value) {
    return MUTATION_BYTES + key.length() + value.length();
  }

  /** Returns the deletions of objects and omap keys, whose old values may sit in files for long. */
  public List<Mutation> lastingDeletions() {
    List<Mutation> deletions = new ArrayList<>();
    for (Mutation next : mutations) {
      boolean lasting = next.column() == Column.OBJECTS || next.column() == Column.OMAP;
      if (lasting && next.type() != Mutation.Type.PUT) {
        deletions.add(next);
      }
    }
    return deletions;
  }

  /**
   * Returns the batch in RocksDB's own format, so that it crosses JNI once however many keys it
   * has. A put or delete that a later one supersedes is left out.
   */
  byte[] serialize(ToIntFunction<Column> familyIds) {
    List<Mutation> newestFirst = new ArrayList<>(mutations.size());
    Set<Bytes> superseded = new HashSet<>(mutations.size() * 2);
    int bytes = Long.BYTES + Integer.BYTES;
    for (int i = mutations.size() - 1; i >= 0; i--) {
      Mutation next = mutations.get(i);
      boolean replacesValue =
          next.type() == Mutation.Type.PUT || next.type() == Mutation.Type.DELETE;
      if (!replacesValue || superseded.add(next.key())) {
        newestFirst.add(next);
        bytes += 8 + next.key().length() + next.value().length();
      }
    }
    Encoder out = new Encoder(bytes).u64(0).u32(Integer.reverseBytes(newestFirst.size()));
    for (int i = newestFirst.size() - 1; i >= 0; i--) {
      Mutation next = newestFirst.get(i);
      out.u8(next.type().tag).varint(familyIds.applyAsInt(next.column())).bytes(next.key().array());
      if (next.type().hasValue) {
        out.bytes(next.value().array());
      }
    }
    return out.finish();
  }
}
