package io.lazuli.s3.catalog;

import static io.lazuli.s3.error.S3Error.NO_SUCH_BUCKET;
import static io.lazuli.s3.error.S3Error.SERVICE_UNAVAILABLE;
import static io.lazuli.s3.error.S3Exception.require;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.s3.error.S3Exception;
import io.lazuli.s3.model.Codec;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * The buckets. Every index that exists belongs either to a bucket or to the list of orphans, which
 * the collector dismantles.
 */
public final class Buckets {
  /** A line of a user's list. */
  public record Listed(String name, Instant created) {}

  private static final String BUCKET = "bucket/";
  private static final String OWNED = "owned/";
  private static final String ORPHAN = "orphan/";

  /** How long a creator has, after which its index counts as left behind. */
  private static final Duration TIME_TO_CREATE = Duration.ofHours(1);

  private static final ByteString DUE = due(Instant.EPOCH);

  private final Catalog catalog;

  public Buckets(Catalog catalog) {
    this.catalog = catalog;
  }

  public Optional<Bucket> find(String name) {
    return catalog.get(BUCKET + name, Bucket.class, Bucket::decode);
  }

  public Bucket get(String name) {
    return find(name).orElseThrow(Buckets::missing);
  }

  /** The newest record of a bucket, unless that has been deleted. */
  public Bucket refresh(Bucket bucket) {
    return find(bucket.name())
        .filter(found -> found.id().equals(bucket.id()))
        .orElseThrow(Buckets::missing);
  }

  public Stream<Bucket> all() {
    return catalog.list(BUCKET, "").map(entry -> Bucket.decode(entry.getValue()));
  }

  /** A user's buckets, in order, after a name. */
  public Stream<Listed> ownedBy(String user, String after) {
    return catalog
        .list(OWNED + user + "/", after)
        .map(entry -> new Listed(entry.getKey(), time(entry.getValue())));
  }

  /** Gives the bucket that has the name afterwards: this one, or one that was there first. */
  public Bucket create(Bucket bucket, Runnable createIndex) {
    ByteString promise = due(Instant.now().plus(TIME_TO_CREATE));
    catalog.change(
        change -> {
          change.put(ORPHAN + bucket.id(), promise);
          return bucket;
        });
    createIndex.run();
    return catalog.change(
        change -> {
          require(
              promise.equals(change.read(ORPHAN + bucket.id())),
              SERVICE_UNAVAILABLE,
              "Creating the bucket took too long.");
          ByteString other = change.read(BUCKET + bucket.name());
          if (other != null) {
            change.put(ORPHAN + bucket.id(), DUE);
            return Bucket.decode(other);
          }
          change.remove(ORPHAN + bucket.id());
          change.put(BUCKET + bucket.name(), bucket.encode());
          change.put(ownedKey(bucket), due(bucket.created()));
          return bucket;
        });
  }

  /** Returns once every gateway acts on the change. */
  public Bucket update(Bucket bucket, UnaryOperator<Bucket> edit) {
    Bucket updated = catalog.change(change -> revise(change, edit.apply(read(change, bucket))));
    catalog.announce();
    return updated;
  }

  /**
   * Deletes a bucket once a step has sealed all of its index with the bucket's revision. The
   * deletion commits only if that is still the revision, so a writer can {@link #breakSeal}.
   */
  public void delete(Bucket bucket, LongConsumer sealIndex) {
    catalog.change(
        change -> {
          sealIndex.accept(read(change, bucket).revision());
          change.remove(BUCKET + bucket.name());
          change.remove(ownedKey(bucket));
          change.put(ORPHAN + bucket.id(), DUE);
          return bucket;
        });
    catalog.announce();
  }

  /** Sees to it that the deletion which left this seal never commits, or fails if it has. */
  public void breakSeal(Bucket bucket, long seal) {
    catalog.change(
        change -> {
          Bucket current = read(change, bucket);
          return current.revision() > seal ? current : revise(change, current);
        });
  }

  /** The ids of the indexes that no bucket has, or will have. */
  public List<String> orphans() {
    Instant now = Instant.now();
    return catalog
        .list(ORPHAN, "")
        .filter(
            entry ->
                entry.getValue().equals(DUE)
                    || (time(entry.getValue()).isBefore(now) && disown(entry.getKey())))
        .map(Map.Entry::getKey)
        .toList();
  }

  /** Fences a creator that has taken too long, unless it has just finished. */
  private boolean disown(String id) {
    return catalog.change(
        change -> {
          boolean isOrphan = change.read(ORPHAN + id) != null;
          if (isOrphan) {
            change.put(ORPHAN + id, DUE);
          }
          return isOrphan;
        });
  }

  public void forgetOrphan(String id) {
    catalog.change(
        change -> {
          change.remove(ORPHAN + id);
          return id;
        });
  }

  public static S3Exception missing() {
    return new S3Exception(NO_SUCH_BUCKET, "The specified bucket does not exist.");
  }

  private static Bucket read(Catalog.Change change, Bucket bucket) {
    return Optional.ofNullable(change.read(BUCKET + bucket.name()))
        .map(Bucket::decode)
        .filter(found -> found.id().equals(bucket.id()))
        .orElseThrow(Buckets::missing);
  }

  private static Bucket revise(Catalog.Change change, Bucket bucket) {
    Bucket revised = bucket.revised();
    change.put(BUCKET + bucket.name(), revised.encode());
    return revised;
  }

  private static String ownedKey(Bucket bucket) {
    return OWNED + bucket.owner().id() + "/" + bucket.name();
  }

  private static ByteString due(Instant time) {
    return Codec.encode(out -> out.u64(time.toEpochMilli()));
  }

  private static Instant time(ByteString stored) {
    return Instant.ofEpochMilli(Codec.decode(stored, "time", Decoder::u64));
  }
}
