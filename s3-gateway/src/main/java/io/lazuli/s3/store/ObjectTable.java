package io.lazuli.s3.store;

import static io.lazuli.s3.error.S3Error.ENTITY_TOO_LARGE;
import static io.lazuli.s3.error.S3Error.SERVICE_UNAVAILABLE;
import static io.lazuli.s3.error.S3Exception.require;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.index.Commit;
import io.lazuli.protocol.index.Row;
import io.lazuli.protocol.index.RowKey;
import io.lazuli.s3.access.Owner;
import io.lazuli.s3.catalog.Bucket;
import io.lazuli.s3.catalog.Buckets;
import io.lazuli.s3.catalog.Versioning;
import io.lazuli.s3.data.ContentReader;
import io.lazuli.s3.data.DataPool;
import io.lazuli.s3.data.NewBlob;
import io.lazuli.s3.error.Contention;
import io.lazuli.s3.error.S3Exception;
import io.lazuli.s3.index.Index;
import io.lazuli.s3.model.Attributes;
import io.lazuli.s3.model.Content;
import io.lazuli.s3.model.Part;
import io.lazuli.s3.model.Version;
import io.lazuli.s3.request.ByteRange;
import io.lazuli.s3.request.Preconditions;
import java.io.IOException;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Reads and changes objects. A version id of null means the current version. Thread-safe. */
public final class ObjectTable {
  /**
   * A version as it was at one instant.
   *
   * @param content empty unless it was asked for
   */
  public record Found(Version version, Content content, boolean isCurrent) {}

  private static final Content NO_CONTENT = Content.of(ByteString.EMPTY);

  private final Buckets buckets;
  private final Indexes indexes;
  private final DataPool data;
  private final Quotas quotas;
  private final Clock clock;
  private final int inlineBytes;

  ObjectTable(
      Buckets buckets,
      Indexes indexes,
      DataPool data,
      Quotas quotas,
      Clock clock,
      int inlineBytes) {
    this.buckets = buckets;
    this.indexes = indexes;
    this.data = data;
    this.quotas = quotas;
    this.clock = clock;
    this.inlineBytes = inlineBytes;
  }

  /** Takes one trip to the cluster, but for a null version that is not the current one. */
  public @Nullable Found find(
      Bucket bucket, String key, @Nullable String versionId, boolean withContent) {
    ByteString name = ByteString.of(key);
    RowKey currentKey = VersionRow.currentKey(name);
    long sequence =
        versionId == null || versionId.equals(Version.NULL_ID) ? 0 : Version.sequenceOf(versionId);
    while (true) {
      RowKey olderKey = VersionRow.olderKey(name, sequence);
      Map<RowKey, Row> rows =
          indexes
              .of(bucket)
              .get(
                  sequence == 0 ? List.of(currentKey) : List.of(currentKey, olderKey), withContent);
      Row current = rows.get(currentKey);
      if (current == null) {
        return null;
      }
      VersionRow head = VersionRow.of(current);
      boolean isCurrent = versionId == null || head.version().id().equals(versionId);
      if (isCurrent || !Version.NULL_ID.equals(versionId) || head.olderNull() == sequence) {
        Row older = rows.get(olderKey);
        Version version =
            isCurrent ? head.version() : older == null ? null : VersionRow.of(older).version();
        if (version == null || !(isCurrent || version.id().equals(versionId))) {
          return null;
        }
        boolean hasContent = withContent && !version.isDeleteMarker();
        return new Found(
            version,
            hasContent
                ? VersionRow.contentOf(rows.get(VersionRow.contentKey(name, version)))
                : NO_CONTENT,
            isCurrent);
      }
      sequence = head.olderNull();
    }
  }

  /** Reads content that has just been found. The caller closes the reader. */
  public ContentReader read(Bucket bucket, String key, Content content, ByteRange range) {
    return data.open(indexes.of(bucket), ByteString.of(key), content, range);
  }

  /** Stores an object. A small one takes a single write, unless it has conditions or versions. */
  public Version put(
      Bucket bucket, String key, Source source, Attributes attributes, Preconditions conditions)
      throws IOException {
    return put(bucket, key, source, attributes, conditions, null);
  }

  /**
   * Stores an object that may have been made from the key's own current version. If that has
   * changed meanwhile the write is refused, since it would bring back what was replaced.
   */
  public Version put(
      Bucket bucket,
      String key,
      Source source,
      Attributes attributes,
      Preconditions conditions,
      @Nullable Version madeFrom)
      throws IOException {
    ByteString name = ByteString.of(key);
    Index index = indexes.of(bucket);
    if (source.maxBytes() <= inlineBytes) {
      byte[] bytes = source.stream().readNBytes((int) source.maxBytes() + 1);
      require(
          bytes.length <= source.maxBytes(),
          ENTITY_TOO_LARGE,
          "Your upload exceeds the maximum allowed size.");
      Draft draft = new Draft(Content.of(ByteString.wrap(bytes)), source.digest(), "", attributes);
      return add(bucket, name, draft, conditions, madeFrom, index::commit);
    }
    try (NewBlob blob = data.create(index, name, source.maxBytes())) {
      Part whole = new Part(1, blob.write(source.stream()), source.digest(), clock.instant());
      Draft draft = new Draft(Content.of(List.of(whole)), whole.digest(), "", attributes);
      return add(bucket, name, draft, conditions, madeFrom, commit -> blob.commit(index, commit));
    }
  }

  private Version add(
      Bucket known,
      ByteString name,
      Draft draft,
      Preconditions conditions,
      @Nullable Version madeFrom,
      Predicate<Commit> committer) {
    // The body may have taken hours, and versioning have been turned on meanwhile.
    Bucket bucket = buckets.refresh(known);
    quotas.admit(bucket, draft.digest().size(), 1);
    if (bucket.versioning() != Versioning.ENABLED
        && !conditions.restrictsWrites()
        && madeFrom == null) {
      History guess = History.guessEmpty(indexes.of(bucket), name);
      Version added = guess.add(draft, bucket.versioning(), clock.instant());
      if (committer.test(guess.commit())) {
        return added;
      }
    }
    return edit(
            bucket,
            name,
            committer,
            history -> {
              conditions.checkWrite(history.etag());
              require(
                  madeFrom == null || madeFrom.equals(history.current()),
                  SERVICE_UNAVAILABLE,
                  "The object changed while it was being copied onto itself.");
              return history.add(draft, bucket.versioning(), clock.instant());
            })
        .orElseThrow();
  }

  /**
   * Deletes an object or, in a versioned bucket, hides it behind a delete marker.
   *
   * @param condition throws to keep the current version
   * @return the marker, if one was made
   */
  public Optional<Version> delete(
      Bucket bucket, String key, Owner by, @Nullable Consumer<Version> condition) {
    ByteString name = ByteString.of(key);
    Index index = indexes.of(bucket);
    if (bucket.versioning() == Versioning.OFF && condition == null) {
      History guess = History.guessEmpty(index, name);
      guess.clear();
      if (index.commitEvenIfFull(guess.commit())) {
        return Optional.empty();
      }
    }
    return edit(
            bucket,
            name,
            index::commitEvenIfFull,
            history -> {
              Version current = history.current();
              if (current != null && condition != null) {
                condition.accept(current);
              }
              return hide(bucket, history, by);
            })
        .filter(Version::isDeleteMarker);
  }

  /** Gives the version that was removed or the marker that was added; null if nothing changed. */
  private @Nullable Version hide(Bucket bucket, History history, Owner by) {
    Version current = history.current();
    if (history.inEffect(bucket.versioning()) != Versioning.OFF) {
      return history.add(Draft.deleteMarker(by), bucket.versioning(), clock.instant());
    }
    if (current != null) {
      history.remove(current);
    }
    return current;
  }

  /** Removes a version for good, and gives it if it was there. The condition throws to keep it. */
  public Optional<Version> deleteVersion(
      Bucket bucket, String key, String versionId, Consumer<Version> condition) {
    return edit(
        bucket,
        ByteString.of(key),
        indexes.of(bucket)::commitEvenIfFull,
        history -> {
          Version version = history.find(versionId);
          if (version != null) {
            condition.accept(version);
            history.remove(version);
          }
          return version;
        });
  }

  /**
   * Expires a version unless it has changed since it was listed. A current object is deleted as a
   * client would do it, and a current delete marker only if it is the key's last version.
   */
  public void expire(Bucket bucket, String key, Version listed, boolean wasCurrent) {
    edit(
        bucket,
        ByteString.of(key),
        indexes.of(bucket)::commitEvenIfFull,
        history -> {
          if (!listed.equals(history.find(listed.id()))
              || wasCurrent != listed.equals(history.current())) {
            return null;
          }
          if (wasCurrent && !listed.isDeleteMarker()) {
            return hide(bucket, history, bucket.owner());
          }
          if (wasCurrent && history.newestOlder() != null) {
            return null;
          }
          history.remove(listed);
          return listed;
        });
  }

  /** Changes a version's attributes. The change gets null if there is none, and must then throw. */
  public Version update(
      Bucket bucket,
      String key,
      @Nullable String versionId,
      Function<@Nullable Version, Version> change) {
    return edit(
            bucket,
            ByteString.of(key),
            indexes.of(bucket)::commit,
            history -> {
              Version changed = change.apply(history.find(versionId));
              history.replace(changed);
              return changed;
            })
        .orElseThrow();
  }

  /**
   * Runs the steps on a key's history until they commit. They give null to change nothing, or throw
   * to refuse; either counts only if the key stood still while they read it.
   */
  Optional<Version> edit(
      Bucket bucket,
      ByteString name,
      Predicate<Commit> committer,
      Function<History, @Nullable Version> steps) {
    for (Contention contention = new Contention(); ; contention.backOff()) {
      History history = History.read(indexes.of(bucket), name);
      Version result;
      try {
        result = steps.apply(history);
      } catch (History.Overtaken raced) {
        continue;
      } catch (S3Exception refusal) {
        if (history.sawOneInstant()) {
          throw refusal;
        }
        continue;
      }
      if (result == null ? history.sawOneInstant() : committer.test(history.commit())) {
        return Optional.ofNullable(result);
      }
    }
  }
}
