package io.lazuli.protocol.index;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Changes to rows of one name that happen together, if all guards hold. Removals go first. */
public final class Commit {
  /** What a guard asks of a row. The position of a constant is its code. */
  public enum Expectation {
    TOKEN,
    ABSENT,
    PRESENT,
    ABSENT_OR_REPLACEABLE
  }

  /** A condition on one row. */
  public record Guard(RowKey key, Expectation expectation, long token) {
    private static final List<Expectation> CODES = List.of(Expectation.values());

    public boolean holds(@Nullable Row row) {
      return switch (expectation) {
        case TOKEN -> row != null && row.token() == token;
        case ABSENT -> row == null;
        case PRESENT -> row != null;
        case ABSENT_OR_REPLACEABLE -> row == null || row.replaceable();
      };
    }

    private void encode(Encoder out) {
      key.encode(out);
      out.u8(CODES.indexOf(expectation)).u64(token);
    }

    private static Guard decode(Decoder in) {
      RowKey key = RowKey.decode(in);
      int code = in.u8();
      if (code >= CODES.size()) {
        throw in.malformed("no guard has the code " + code);
      }
      return new Guard(key, CODES.get(code), in.u64());
    }
  }

  private final ByteString name;
  private final List<Guard> guards = new ArrayList<>(2);
  private final List<RowKey> removals = new ArrayList<>(2);
  private final List<Entry> puts = new ArrayList<>(3);

  public Commit(ByteString name) {
    this.name = name;
  }

  public Commit expect(RowKey key, Expectation expectation) {
    guards.add(new Guard(key, expectation, 0));
    return this;
  }

  /** Guards that the row is still as it was read, or still absent. */
  public Commit expectUnchanged(RowKey key, @Nullable Row read) {
    if (read == null) {
      return expect(key, Expectation.ABSENT);
    }
    guards.add(new Guard(key, Expectation.TOKEN, read.token()));
    return this;
  }

  public Commit remove(RowKey key) {
    removals.add(key);
    return this;
  }

  public Commit put(RowKey key, Row row) {
    puts.add(new Entry(key, row));
    return this;
  }

  public ByteString name() {
    return name;
  }

  public List<Guard> guards() {
    return guards;
  }

  public List<RowKey> removals() {
    return removals;
  }

  public List<Entry> puts() {
    return puts;
  }

  /** Whether a version or an upload comes of it, which a sealed shard refuses. */
  public boolean populates() {
    for (Entry put : puts) {
      if (put.key().table() != Table.LOOSE && put.key().table() != Table.PINS) {
        return true;
      }
    }
    return false;
  }

  public void encode(Encoder out) {
    out.byteString(name).list(guards, (target, guard) -> guard.encode(target));
    Entry.encodeAll(out.list(removals, (target, key) -> key.encode(target)), puts);
  }

  public static Commit decode(Decoder in) {
    Commit commit = new Commit(in.byteString());
    commit.guards.addAll(in.list(Guard::decode));
    commit.removals.addAll(in.list(RowKey::decode));
    commit.puts.addAll(Entry.decodeAll(in));
    return commit;
  }
}
