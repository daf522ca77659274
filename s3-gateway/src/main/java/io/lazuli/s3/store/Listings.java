package io.lazuli.s3.store;

import static java.util.Objects.requireNonNullElse;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.index.Entry;
import io.lazuli.protocol.index.RowKey;
import io.lazuli.protocol.index.Scan;
import io.lazuli.protocol.index.Table;
import io.lazuli.s3.catalog.Bucket;
import io.lazuli.s3.model.Upload;
import io.lazuli.s3.model.Version;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** Pages of objects, versions and uploads. A page costs the same in a bucket of any size. */
public final class Listings {
  /**
   * What to list.
   *
   * @param afterKey empty to start at the beginning
   * @param afterId the version or upload of that key to go on after; empty for after all of them
   */
  public record Query(
      String prefix, String delimiter, String afterKey, String afterId, int limit) {}

  /**
   * A line of a listing.
   *
   * @param value null if the key is a common prefix
   */
  public record Item<T>(String key, @Nullable T value, boolean isCurrent) {}

  /** Lines in order, and whether more follow. */
  public record Page<T>(List<Item<T>> items, boolean isTruncated) {
    public Item<T> last() {
      return items.get(items.size() - 1);
    }
  }

  private static final int MAX_AT_ONCE = 32;

  private final Indexes indexes;
  private final ObjectTable objects;

  /**
   * Bounds the memory of pages being read. Their turns wait for the cluster, never for a client.
   */
  private final Semaphore turns = new Semaphore(MAX_AT_ONCE, true);

  Listings(Indexes indexes, ObjectTable objects) {
    this.objects = objects;
    this.indexes = indexes;
  }

  public Page<Version> objects(Bucket bucket, Query query) {
    return list(
        bucket,
        scan(Table.VERSIONS, query, null, true),
        query.limit,
        entry -> VersionRow.of(entry.row()).version());
  }

  public Page<Version> versions(Bucket bucket, Query query) {
    ByteString name = ByteString.of(query.afterKey);
    long after = query.afterId.isEmpty() ? 0 : sequenceOf(bucket, query);
    RowKey from = after == 0 ? null : VersionRow.olderKey(name, after).successor();
    return list(
        bucket, scan(Table.VERSIONS, query, from, false), query.limit, new Falling(name, after));
  }

  /**
   * Every version in a bucket, fetched as they are consumed. The caller may delete them meanwhile.
   */
  public Iterator<Item<Version>> allVersions(Bucket bucket) {
    Iterator<Entry> rows = indexes.of(bucket).scan(Scan.ofPrefix(Table.VERSIONS, ByteString.EMPTY));
    Falling versions = new Falling(ByteString.EMPTY, 0);
    return StreamSupport.stream(
            Spliterators.spliteratorUnknownSize(rows, Spliterator.ORDERED), false)
        .map(
            entry ->
                new Item<Version>(
                    entry.key().name().text(),
                    versions.apply(entry),
                    entry.key().suffix().isEmpty()))
        .filter(item -> item.value() != null)
        .iterator();
  }

  /**
   * Decodes rows, and gives null for a version that has been passed. Between two reads a version
   * can become the current one, or cease to be, and so show up again.
   */
  private static final class Falling implements Function<Entry, @Nullable Version> {
    private ByteString name;
    private long sequence;

    /** Takes the last version that has been passed. */
    Falling(ByteString name, long sequence) {
      this.name = name;
      this.sequence = sequence;
    }

    @Override
    public @Nullable Version apply(Entry entry) {
      Version version = VersionRow.of(entry.row()).version();
      if (entry.key().name().equals(name) && version.sequence() >= sequence) {
        return null;
      }
      name = entry.key().name();
      sequence = version.sequence();
      return version;
    }
  }

  public Page<Upload> uploads(Bucket bucket, Query query) {
    RowKey from =
        query.afterId.isEmpty()
            ? null
            : new RowKey(Table.UPLOADS, ByteString.of(query.afterKey), ByteString.of(query.afterId))
                .successor();
    return list(
        bucket,
        scan(Table.UPLOADS, query, from, false),
        query.limit,
        entry -> UploadTable.decode(entry.row()));
  }

  /** A null version that is gone has no known place; its key is then listed from the start. */
  private long sequenceOf(Bucket bucket, Query query) {
    if (!query.afterId.equals(Version.NULL_ID)) {
      return Version.sequenceOf(query.afterId);
    }
    ObjectTable.Found found = objects.find(bucket, query.afterKey, query.afterId, false);
    return found == null ? Long.MAX_VALUE : found.version().sequence();
  }

  /** Takes where to go on among the rows of the query's key, or null for after them. */
  private static Scan scan(
      Table table, Query query, @Nullable RowKey withinKey, boolean currentOnly) {
    RowKey scope = RowKey.of(table, ByteString.of(query.prefix));
    Scan scan =
        new Scan(scope, false, scope, ByteString.of(query.delimiter), currentOnly, query.limit + 1);
    ByteString marker = ByteString.of(query.afterKey);
    if (marker.isEmpty() || marker.compareTo(scope.name()) < 0) {
      return scan;
    }
    ByteString group = marker.startsWith(scope.name()) ? scan.commonPrefix(marker) : null;
    if (group != null) {
      return scan.startingAt(RowKey.afterPrefix(table, group));
    }
    return scan.startingAt(withinKey != null ? withinKey : RowKey.of(table, marker).afterName());
  }

  private <T> Page<T> list(
      Bucket bucket, Scan scan, int limit, Function<Entry, @Nullable T> decoder) {
    turns.acquireUninterruptibly();
    try {
      return fill(bucket, scan, limit, decoder);
    } finally {
      turns.release();
    }
  }

  private <T> Page<T> fill(
      Bucket bucket, Scan scan, int limit, Function<Entry, @Nullable T> decoder) {
    List<Item<T>> items = new ArrayList<>();
    for (RowKey from = scan.from(); from != null && limit > 0; ) {
      Scan.Page page =
          indexes.of(bucket).page(scan.startingAt(from).limitedTo(limit + 1 - items.size()));
      for (Entry entry : page.entries()) {
        ByteString group = scan.commonPrefix(entry.key().name());
        T value = group == null ? decoder.apply(entry) : null;
        if (group == null && value == null) {
          continue;
        }
        if (items.size() == limit) {
          return new Page<>(items, true);
        }
        items.add(
            new Item<>(
                requireNonNullElse(group, entry.key().name()).text(),
                value,
                entry.key().suffix().isEmpty()));
      }
      from = page.next();
    }
    return new Page<>(items, false);
  }
}
