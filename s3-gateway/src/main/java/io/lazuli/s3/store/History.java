package io.lazuli.s3.store;

import static java.util.Objects.requireNonNull;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.index.Commit;
import io.lazuli.protocol.index.Entry;
import io.lazuli.protocol.index.Row;
import io.lazuli.protocol.index.RowKey;
import io.lazuli.protocol.index.Scan;
import io.lazuli.protocol.index.Table;
import io.lazuli.s3.catalog.Versioning;
import io.lazuli.s3.data.Loose;
import io.lazuli.s3.index.Index;
import io.lazuli.s3.model.Codec;
import io.lazuli.s3.model.Content;
import io.lazuli.s3.model.Version;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Iterator;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * One attempt to change the versions of a key. Every change gives the current row a new token, so a
 * guard on that row covers all else that the attempt has read. An attempt that ends without a
 * commit has no guard checked, and so must ask whether it {@link #sawOneInstant}.
 */
final class History {
  /** Thrown when the key changed between two reads of one attempt. */
  static final class Overtaken extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Overtaken() {
      super(null, null, false, false);
    }
  }

  private static final int RANDOM_SEQUENCE_BITS = 20;

  private final Index index;
  private final ByteString name;
  private final RowKey currentKey;
  private final Commit commit;
  private final @Nullable VersionRow head;
  private boolean hasReadAgain;

  private History(Index index, ByteString name, @Nullable VersionRow head) {
    this.index = index;
    this.name = name;
    this.head = head;
    currentKey = VersionRow.currentKey(name);
    commit = new Commit(name);
  }

  static History read(Index index, ByteString name) {
    Row row = index.get(VersionRow.currentKey(name));
    History history = new History(index, name, row == null ? null : VersionRow.of(row));
    history.commit.expectUnchanged(history.currentKey, row);
    return history;
  }

  /** Saves the read, by betting that the key has at most one small null version. */
  static History guessEmpty(Index index, ByteString name) {
    History history = new History(index, name, null);
    history.commit.expect(history.currentKey, Commit.Expectation.ABSENT_OR_REPLACEABLE);
    return history;
  }

  /** Whether all that the attempt has read was true together. It may take a trip. */
  boolean sawOneInstant() {
    return !hasReadAgain || index.guardsHold(commit);
  }

  /** Another row of the key. Unless the current row covers it, the caller guards it. */
  @Nullable Row row(RowKey key) {
    hasReadAgain = true;
    return index.get(key);
  }

  /** What the attempt has come to. It takes one of the changes below. */
  Commit commit() {
    return commit;
  }

  @Nullable Version current() {
    return head == null ? null : head.version();
  }

  /** The entity tag of the object, which a delete marker hides. */
  @Nullable String etag() {
    return head == null || head.version().isDeleteMarker() ? null : head.version().digest().etag();
  }

  /** A version by its id; given null, the current one. */
  @Nullable Version find(@Nullable String id) {
    if (head == null || id == null || head.version().id().equals(id)) {
      return current();
    }
    long sequence = id.equals(Version.NULL_ID) ? head.olderNull() : Version.sequenceOf(id);
    Row row = head.mayHaveOlder() ? row(VersionRow.olderKey(name, sequence)) : null;
    Version found = row == null ? null : VersionRow.of(row).version();
    return found != null && found.id().equals(id) ? found : null;
  }

  @Nullable Version newestOlder() {
    if (head == null || !head.mayHaveOlder()) {
      return null;
    }
    hasReadAgain = true;
    Iterator<Entry> older =
        index.scan(Scan.under(currentKey).startingAt(currentKey.successor()).limitedTo(1));
    return older.hasNext() ? VersionRow.of(older.next().row()).version() : null;
  }

  /** A version that is not null shows that versioning is on, even if the request predates that. */
  Versioning inEffect(Versioning known) {
    boolean isOutdated = known == Versioning.OFF && head != null && !head.version().isNull();
    return isOutdated ? Versioning.ENABLED : known;
  }

  /** Makes a draft the current version. A null version takes the place of the key's other one. */
  Version add(Draft draft, Versioning versioning, Instant now) {
    boolean isNull = inEffect(versioning) != Versioning.ENABLED;
    Version added =
        new Version(
            nextSequence(now),
            isNull,
            draft.kind(),
            now.truncatedTo(ChronoUnit.MILLIS),
            draft.digest(),
            draft.uploadId(),
            draft.attributes());
    boolean mayHaveOlder = head != null && head.mayHaveOlder();
    long olderNull = head == null || isNull ? 0 : head.olderNull();
    Version replaced = isNull ? find(Version.NULL_ID) : null;
    if (replaced != null) {
      drop(replaced);
    }
    Version previous = current();
    if (previous != null && !previous.equals(replaced)) {
      commit.put(
          VersionRow.olderKey(name, previous.sequence()), VersionRow.older(previous).toRow(name));
      mayHaveOlder = true;
      olderNull = previous.isNull() ? previous.sequence() : olderNull;
    }
    setHead(new VersionRow(added, mayHaveOlder, olderNull));
    Content content = draft.content();
    if (content != null) {
      commit.put(VersionRow.contentKey(name, added), Row.of(0, Codec.encode(content::encode)));
    }
    return added;
  }

  /** Removes a version for good. If it was the current one, the next older becomes that. */
  void remove(Version version) {
    VersionRow old = requireNonNull(head);
    drop(version);
    Version next = version.equals(old.version()) ? newestOlder() : old.version();
    if (next == null) {
      commit.remove(currentKey);
      return;
    }
    commit.remove(VersionRow.olderKey(name, next.sequence()));
    setHead(new VersionRow(next, true, version.isNull() || next.isNull() ? 0 : old.olderNull()));
  }

  /** Removes whatever {@link #guessEmpty} allows for. */
  void clear() {
    commit.remove(currentKey).remove(RowKey.of(Table.CONTENT, name));
  }

  /** Stores a changed version of the same sequence. */
  void replace(Version version) {
    VersionRow old = requireNonNull(head);
    if (version.sequence() == old.version().sequence()) {
      setHead(new VersionRow(version, old.mayHaveOlder(), old.olderNull()));
    } else {
      commit.put(
          VersionRow.olderKey(name, version.sequence()), VersionRow.older(version).toRow(name));
      setHead(old);
    }
  }

  private void drop(Version version) {
    RowKey contentKey = VersionRow.contentKey(name, version);
    if (version.kind() == Version.Kind.BLOBS) {
      Row content = row(contentKey);
      if (content == null) {
        throw new Overtaken();
      }
      Loose.discard(commit, VersionRow.contentOf(content).blobs());
    }
    commit.remove(contentKey);
    if (!version.equals(current())) {
      commit.remove(VersionRow.olderKey(name, version.sequence()));
    }
  }

  private void setHead(VersionRow row) {
    commit.put(currentKey, row.toRow(name));
  }

  /** From the clock, so that ids are not used again; but always rising, whatever the clocks say. */
  private long nextSequence(Instant now) {
    long fresh =
        (now.toEpochMilli() << RANDOM_SEQUENCE_BITS)
            | ThreadLocalRandom.current().nextInt(1 << RANDOM_SEQUENCE_BITS);
    return head == null ? fresh : Math.max(fresh, head.version().sequence() + 1);
  }
}
