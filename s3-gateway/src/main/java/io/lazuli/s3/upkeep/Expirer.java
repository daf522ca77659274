package io.lazuli.s3.upkeep;

import static java.util.Objects.requireNonNull;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.index.Entry;
import io.lazuli.protocol.index.Scan;
import io.lazuli.protocol.index.Table;
import io.lazuli.s3.catalog.Bucket;
import io.lazuli.s3.index.Index;
import io.lazuli.s3.model.Lifecycle;
import io.lazuli.s3.model.Upload;
import io.lazuli.s3.model.Version;
import io.lazuli.s3.store.Listings;
import io.lazuli.s3.store.Store;
import io.lazuli.s3.store.UploadTable;
import java.time.Instant;
import java.util.Iterator;
import java.util.Optional;

/** Applies the buckets' lifecycle rules, as of the store's clock. */
public final class Expirer {
  private final Store store;

  public Expirer(Store store) {
    this.store = store;
  }

  /** One pass over the buckets that have rules. */
  public void run() {
    store
        .buckets()
        .all()
        .filter(bucket -> !bucket.configuration().lifecycle().rules().isEmpty())
        .forEach(
            bucket ->
                Upkeep.attempt(
                    "applying the lifecycle of " + bucket.name(),
                    () -> {
                      expireVersions(bucket);
                      expireUploads(bucket);
                    }));
  }

  /** Where the pass stands among the versions of one key, which come newest first. */
  private final class KeyPass {
    private final Listings.Item<Version> current;
    private Instant superseded;
    private long newerNoncurrent;

    KeyPass(Listings.Item<Version> current) {
      this.current = current;
      superseded = requireNonNull(current.value()).modified();
    }

    void visitOlder(Bucket bucket, Version version) {
      if (isDue(
          rulesOf(bucket).ofNoncurrent(current.key(), version, superseded, newerNoncurrent++))) {
        store.objects().expire(bucket, current.key(), version, false);
      }
      superseded = version.modified();
    }

    /** Last, so that a delete marker whose versions have just gone goes in the same pass. */
    void finish(Bucket bucket) {
      Version version = requireNonNull(current.value());
      if (isDue(rulesOf(bucket).ofCurrent(current.key(), version))) {
        store.objects().expire(bucket, current.key(), version, true);
      }
    }
  }

  private void expireVersions(Bucket bucket) {
    KeyPass key = null;
    for (Iterator<Listings.Item<Version>> items = store.listings().allVersions(bucket);
        items.hasNext(); ) {
      Listings.Item<Version> item = items.next();
      if (item.isCurrent()) {
        if (key != null) {
          key.finish(store.buckets().refresh(bucket));
        }
        key = new KeyPass(item);
      } else if (key != null && key.current.key().equals(item.key())) {
        key.visitOlder(store.buckets().refresh(bucket), requireNonNull(item.value()));
      }
    }
    if (key != null) {
      key.finish(store.buckets().refresh(bucket));
    }
  }

  private void expireUploads(Bucket bucket) {
    Index index = store.indexes().of(bucket);
    for (Iterator<Entry> rows = index.scan(Scan.ofPrefix(Table.UPLOADS, ByteString.EMPTY));
        rows.hasNext(); ) {
      Entry entry = rows.next();
      Upload upload = UploadTable.decode(entry.row());
      if (isDue(
          rulesOf(store.buckets().refresh(bucket)).ofUpload(entry.key().name().text(), upload))) {
        UploadTable.abort(index, entry.key().name(), upload.id());
      }
    }
  }

  /** Callers pass the bucket's newest record, so that a rule stops acting once it is removed. */
  private static Lifecycle rulesOf(Bucket bucket) {
    return bucket.configuration().lifecycle();
  }

  private boolean isDue(Optional<Lifecycle.Expiry> expiry) {
    return expiry.isPresent() && !expiry.get().time().isAfter(store.clock().instant());
  }
}
