package io.lazuli.tests.s3;

import static io.lazuli.s3.error.S3Error.BUCKET_NOT_EMPTY;
import static io.lazuli.s3.error.S3Error.NO_SUCH_BUCKET;
import static io.lazuli.s3.error.S3Error.NO_SUCH_VERSION;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.index.Commit;
import io.lazuli.protocol.index.Row;
import io.lazuli.protocol.index.RowKey;
import io.lazuli.protocol.index.Table;
import io.lazuli.protocol.index.Totals;
import io.lazuli.s3.access.Acl;
import io.lazuli.s3.access.Owner;
import io.lazuli.s3.auth.Payload;
import io.lazuli.s3.catalog.Bucket;
import io.lazuli.s3.catalog.Configuration;
import io.lazuli.s3.catalog.Versioning;
import io.lazuli.s3.data.ContentReader;
import io.lazuli.s3.data.Loose;
import io.lazuli.s3.error.S3Exception;
import io.lazuli.s3.index.Index;
import io.lazuli.s3.model.Attributes;
import io.lazuli.s3.model.Blob;
import io.lazuli.s3.model.Codec;
import io.lazuli.s3.model.Digest;
import io.lazuli.s3.model.Lifecycle;
import io.lazuli.s3.model.Part;
import io.lazuli.s3.model.Tags;
import io.lazuli.s3.model.Upload;
import io.lazuli.s3.model.Version;
import io.lazuli.s3.request.ByteRange;
import io.lazuli.s3.request.Preconditions;
import io.lazuli.s3.store.Assembly;
import io.lazuli.s3.store.Listings;
import io.lazuli.s3.store.ObjectTable;
import io.lazuli.s3.store.Store;
import io.lazuli.s3.upkeep.Collector;
import io.lazuli.s3.upkeep.Expirer;
import io.lazuli.tests.harness.Await;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/**
 * The store against a model, from two gateways at once, in shards so small that they keep
 * splitting.
 */
class StoreTest {
  private static final long SEED = Long.getLong("lazuli.seed", 9);
  private static final int STEPS = Integer.getInteger("lazuli.steps", 150);
  private static final int WRITERS = 4;
  private static final Owner OWNER = new Owner("lazuli", "Lazuli");

  /** A version as the model knows it. A delete marker has no text. */
  private record Known(String id, String text) {}

  private final Store first = SharedS3.store("s3_max_objs_per_shard", "12");
  private final Store second = SharedS3.store("s3_inline_size", "8");

  @AfterEach
  void close() {
    first.close();
    second.close();
  }

  private Bucket create(String name, Versioning versioning) {
    return first.createBucket(
        Bucket.create(name, Instant.now(), "", Acl.privateTo(OWNER), Configuration.EMPTY)
            .with(versioning));
  }

  private static Version put(Store store, Bucket bucket, String key, String text) {
    return put(store, bucket, key, text, attributes());
  }

  private static Version put(
      Store store, Bucket bucket, String key, String text, Attributes attributes) {
    byte[] bytes = text.getBytes(UTF_8);
    try {
      return store
          .objects()
          .put(
              bucket,
              key,
              Payload.ofCopy(new ByteArrayInputStream(bytes), bytes.length),
              attributes,
              Preconditions.NONE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Attributes attributes() {
    return new Attributes(Acl.privateTo(OWNER), new TreeMap<>(), Tags.NONE);
  }

  private static Known read(Store store, Bucket bucket, String key, String versionId) {
    ObjectTable.Found found = store.objects().find(bucket, key, versionId, true);
    if (found == null || found.version().isDeleteMarker()) {
      return found == null ? null : new Known(found.version().id(), null);
    }
    try (ContentReader reader =
            store
                .objects()
                .read(bucket, key, found.content(), new ByteRange(0, found.version().size()));
        InputStream bytes = reader.asStream()) {
      return new Known(found.version().id(), new String(bytes.readAllBytes(), UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void inParallel(int count, IntConsumer task) {
    IntStream.range(0, count)
        .mapToObj(
            i -> CompletableFuture.runAsync(() -> task.accept(i), run -> new Thread(run).start()))
        .toList()
        .forEach(CompletableFuture::join);
  }

  @Test
  void versionsAndListingsMatchTheModelWhileShardsSplit() {
    Bucket bucket = create("model", Versioning.OFF);
    NavigableMap<String, List<Known>> model = new ConcurrentSkipListMap<>();
    for (Versioning phase :
        List.of(Versioning.OFF, Versioning.ENABLED, Versioning.SUSPENDED, Versioning.ENABLED)) {
      Bucket current = first.buckets().update(bucket, old -> old.with(phase));
      inParallel(
          WRITERS,
          writer -> {
            Random random = new Random(SEED + 31 * current.revision() + writer);
            for (int step = 0; step < STEPS / 4; step++) {
              String key =
                  "ab\0".charAt(random.nextInt(3))
                      + "/"
                      + random.nextInt(2 + STEPS / 75)
                      + (random.nextBoolean() ? "/" : "")
                      + writer;
              step(random, current, key, model.computeIfAbsent(key, absent -> new ArrayList<>()));
            }
          });
      assertListings(current, model);
    }
    Index index = first.indexes().of(bucket);
    assertThat(index.shards()).hasSizeGreaterThan(5);
    long versions = model.values().stream().mapToLong(List::size).sum();
    Await.until(
        "the totals to count each version once", () -> index.totals().versions() == versions);
  }

  /** Changes a key through one gateway, and checks it through the other. Newest come first. */
  private void step(Random random, Bucket bucket, String key, List<Known> versions) {
    Store writer = random.nextBoolean() ? first : second;
    boolean keeps = bucket.versioning() == Versioning.ENABLED;
    int choice = random.nextInt(10);
    if (choice < 2 && !versions.isEmpty()) {
      String id = versions.remove(random.nextInt(versions.size())).id;
      assertThat(writer.objects().deleteVersion(bucket, key, id, version -> {})).isPresent();
    } else {
      versions.removeIf(known -> !keeps && known.id.equals("null"));
      String text = "x".repeat(random.nextInt(12));
      if (choice < 4) {
        writer
            .objects()
            .delete(bucket, key, OWNER, null)
            .ifPresent(marker -> versions.add(0, new Known(marker.id(), null)));
      } else {
        versions.add(0, new Known(put(writer, bucket, key, text).id(), text));
      }
    }
    Store reader = writer.equals(first) ? second : first;
    assertThat(read(reader, bucket, key, null))
        .isEqualTo(versions.isEmpty() ? null : versions.get(0));
    assertThat(read(reader, bucket, key, "null"))
        .isEqualTo(
            versions.stream().filter(known -> known.id.equals("null")).findAny().orElse(null));
  }

  private void assertListings(Bucket bucket, NavigableMap<String, List<Known>> model) {
    for (String prefix : List.of("", "a/", "\0")) {
      for (String delimiter : List.of("", "/")) {
        Set<String> objects = new LinkedHashSet<>();
        Set<String> versions = new LinkedHashSet<>();
        model.forEach(
            (key, known) -> {
              int cut = delimiter.isEmpty() ? -1 : key.indexOf(delimiter, prefix.length());
              Function<Known, String> line =
                  version -> cut < 0 ? key + "@" + version.id : key.substring(0, cut + 1);
              if (key.startsWith(prefix)) {
                known.stream().map(line).forEach(versions::add);
                known.stream()
                    .limit(1)
                    .filter(version -> version.text != null)
                    .map(line)
                    .forEach(objects::add);
              }
            });
        assertThat(
                list(query -> second.listings().objects(bucket, query), prefix, delimiter, false))
            .containsExactlyElementsOf(objects);
        assertThat(
                list(query -> second.listings().versions(bucket, query), prefix, delimiter, true))
            .containsExactlyElementsOf(versions);
      }
    }
  }

  private static List<String> list(
      Function<Listings.Query, Listings.Page<Version>> pages,
      String prefix,
      String delimiter,
      boolean byVersion) {
    List<String> lines = new ArrayList<>();
    Listings.Query query = new Listings.Query(prefix, delimiter, "", "", 7);
    while (true) {
      Listings.Page<Version> page = pages.apply(query);
      page.items()
          .forEach(
              item ->
                  lines.add(
                      item.value() == null ? item.key() : item.key() + "@" + item.value().id()));
      if (!page.isTruncated()) {
        return lines;
      }
      Version last = page.last().value();
      query =
          new Listings.Query(
              prefix, delimiter, page.last().key(), byVersion && last != null ? last.id() : "", 7);
    }
  }

  @Test
  void aVersionIsFoundEvenAsItBecomesTheCurrentOne() {
    Bucket bucket = create("promoted", Versioning.ENABLED);
    for (int round = 0; round < 6; round++) {
      List<String> ids = Stream.generate(() -> put(first, bucket, "k", "v").id()).limit(8).toList();
      inParallel(
          ids.size(),
          i -> {
            second
                .objects()
                .update(
                    bucket,
                    "k",
                    ids.get(i),
                    found -> S3Exception.present(found, NO_SUCH_VERSION, "It was missed."));
            assertThat(first.objects().deleteVersion(bucket, "k", ids.get(i), version -> {}))
                .isPresent();
          });
      assertThat(read(first, bucket, "k", null)).isNull();
    }
  }

  @Test
  void completionsOfOneUploadThatRunSideBySideAllGiveItsVersion() throws IOException {
    Bucket bucket = create("completed", Versioning.ENABLED);
    for (int round = 0; round < 6; round++) {
      Upload upload = first.uploads().create(bucket, "k", OWNER, null, false, attributes());
      Payload bytes = Payload.ofCopy(new ByteArrayInputStream(new byte[1]), 1);
      String etag = first.uploads().putPart(bucket, "k", upload, 1, bytes).digest().etag();
      List<Assembly.Choice> parts = List.of(new Assembly.Choice(1, etag, null));
      Set<String> ids = ConcurrentHashMap.newKeySet();
      inParallel(
          8,
          i -> {
            LockSupport.parkNanos(i * 700_000L);
            ids.add(
                second
                    .uploads()
                    .complete(bucket, "k", upload.id(), parts, null, Preconditions.NONE, null)
                    .id());
          });
      assertThat(ids).hasSize(1);
    }
  }

  @Test
  void aCopyOntoItselfNeverBringsBackWhatWasReplacedMeanwhile() throws IOException {
    Bucket bucket = create("onto-itself", Versioning.OFF);
    put(first, bucket, "k", "old");
    Version source = second.objects().find(bucket, "k", null, false).version();
    put(first, bucket, "k", "new");

    assertThatThrownBy(() -> copyOntoItself(bucket, source)).hasMessageContaining("changed while");
    assertThat(read(first, bucket, "k", null).text).isEqualTo("new");

    copyOntoItself(bucket, second.objects().find(bucket, "k", null, false).version());
    assertThat(read(first, bucket, "k", null).text).isEqualTo("copy");
  }

  private void copyOntoItself(Bucket bucket, Version source) throws IOException {
    Payload bytes = Payload.ofCopy(new ByteArrayInputStream("copy".getBytes(UTF_8)), 4);
    second.objects().put(bucket, "k", bytes, attributes(), Preconditions.NONE, source);
  }

  @Test
  void aBlobInADeletedPoolDoesNotStopTheCollector() {
    Index index = first.indexes().of(create("lost-pool", Versioning.OFF));
    Commit garbage = new Commit(ByteString.of("k"));
    Loose.discard(garbage, List.of(new Blob(999_999, "0".repeat(32), 1, 1)));
    index.commit(garbage);
    assertThat(index.totals().chores()).isEqualTo(1);

    try (Store hasty = SharedS3.store("s3_gc_obj_min_wait", "1")) {
      Await.until(
          "the row to go",
          () -> {
            new Collector(hasty).run();
            return index.totals().chores() == 0;
          });
    }
  }

  @Test
  void anUploadOfMorePartsThanOneCommitRemovesLeavesNoRowOfThem() {
    Bucket bucket = create("many-parts", Versioning.OFF);
    Index index = first.indexes().of(bucket);
    ByteString name = ByteString.of("k".repeat(1024));
    Upload upload = first.uploads().create(bucket, name.text(), OWNER, null, false, attributes());
    Commit parts = new Commit(name);
    Digest digest = new Digest(5 << 20, "0".repeat(32), null);
    List<Assembly.Choice> choices = new ArrayList<>();
    // Written as rows, since uploading them would take 50 GiB.
    for (int number = 1; number <= Part.MAX_NUMBER; number++) {
      Part part = new Part(number, new Blob(0, "0".repeat(32), 0, 1), digest, Instant.EPOCH);
      ByteString suffix = ByteString.of(upload.id() + "%04x".formatted(number));
      parts.put(
          new RowKey(Table.PARTS, name, suffix), Row.of(digest.size(), Codec.encode(part::encode)));
      choices.add(new Assembly.Choice(number, digest.etag(), null));
      if (number % 1000 == 0) {
        index.commit(parts);
        parts = new Commit(name);
      }
    }
    first
        .uploads()
        .complete(bucket, name.text(), upload.id(), choices, null, Preconditions.NONE, null);
    Totals onlyTheObject = new Totals(1, 1, Part.MAX_NUMBER * digest.size(), 0);
    assertThat(index.totals()).isEqualTo(onlyTheObject);
    assertThat(second.objects().find(bucket, name.text(), null, true).content().parts())
        .hasSize(Part.MAX_NUMBER);

    // What a gateway leaves that dies between its commit and its sweep.
    Part left = new Part(300, new Blob(0, "", 0, 1), digest, Instant.EPOCH);
    parts.put(
        new RowKey(Table.PARTS, name, ByteString.of(upload.id() + "012c")),
        Row.of(digest.size(), Codec.encode(left::encode)));
    Loose.leaveParts(parts, upload.id());
    index.commit(parts);
    try (Store collecting = SharedS3.store("s3_gc_obj_min_wait", "1")) {
      Await.until(
          "the collector to sweep",
          () -> {
            new Collector(collecting).run();
            return index.totals().equals(onlyTheObject);
          });
    }
  }

  @Test
  void aWriteThatPredatesVersioningDestroysNoVersion() throws IOException {
    Bucket outdated = create("outdated", Versioning.OFF);
    put(first, outdated, "k", "null version");
    Upload upload = first.uploads().create(outdated, "k", OWNER, null, false, attributes());
    Payload bytes = Payload.ofCopy(new ByteArrayInputStream(new byte[1]), 1);
    String etag = first.uploads().putPart(outdated, "k", upload, 1, bytes).digest().etag();
    Bucket bucket = first.buckets().update(outdated, old -> old.with(Versioning.ENABLED));
    put(first, bucket, "k", "later");

    List<Assembly.Choice> parts = List.of(new Assembly.Choice(1, etag, null));
    first.uploads().complete(outdated, "k", upload.id(), parts, null, Preconditions.NONE, null);

    assertThat(read(first, bucket, "k", "null").text).isEqualTo("null version");
  }

  @Test
  void emptyingABucketMissesNoVersionOfAKeyThatSpansPages() {
    Bucket bucket = create("spanning", Versioning.ENABLED);
    Attributes bulky = attributes();
    bulky.headers().put("x-amz-meta-bulk", "x".repeat(300_000));
    IntStream.range(0, 10).forEach(i -> put(first, bucket, "k", "v", bulky));
    assertThat(first.listings().allVersions(bucket)).toIterable().hasSize(10);

    first.emptyBucket(bucket);

    assertThat(first.indexes().of(bucket).totals().versions()).isZero();
  }

  @Test
  void aPutAndTheDeletionOfItsBucketNeverBothSucceed() {
    for (int round = 0; round < 12; round++) {
      Bucket bucket = create("race-" + round, Versioning.OFF);
      Set<Integer> succeeded = ConcurrentHashMap.newKeySet();
      long headStartNanos = round * 700_000L;
      inParallel(
          2,
          side -> {
            try {
              if (side == 0) {
                first.deleteBucket(bucket);
              } else {
                LockSupport.parkNanos(headStartNanos);
                put(second, bucket, "k", "v");
              }
              succeeded.add(side);
            } catch (S3Exception e) {
              assertThat(e.error()).isEqualTo(side == 0 ? BUCKET_NOT_EMPTY : NO_SUCH_BUCKET);
            }
          });
      assertThat(succeeded).hasSize(1);
    }
  }

  @Test
  void aDeletionThatDiedAfterSealingKeepsNoWriterOut() {
    Bucket bucket = create("sealed", Versioning.OFF);
    first.indexes().of(bucket).seal(bucket.revision());
    put(second, bucket, "k", "v");
    assertThat(read(first, bucket, "k", null).text).isEqualTo("v");
  }

  @Test
  void lifecycleRulesExpireObjectsOldVersionsMarkersAndUploadsOnlyWhenDue() {
    String rules =
        Lifecycle.normalize(
            """
            <LifecycleConfiguration><Rule><Status>Enabled</Status><Prefix>logs/</Prefix>
            <Expiration><Days>10</Days></Expiration>
            <NoncurrentVersionExpiration><NoncurrentDays>20</NoncurrentDays></NoncurrentVersionExpiration>
            <AbortIncompleteMultipartUpload><DaysAfterInitiation>3</DaysAfterInitiation></AbortIncompleteMultipartUpload>
            </Rule></LifecycleConfiguration>""");
    Bucket bucket =
        first
            .buckets()
            .update(
                create("ageing", Versioning.ENABLED),
                old -> old.with(old.configuration().with(Configuration.Kind.LIFECYCLE, rules)));
    List.of("logs/a", "logs/a", "kept", "kept").forEach(key -> put(first, bucket, key, "v"));
    first.uploads().create(bucket, "logs/b", OWNER, null, false, attributes());
    assertThat(afterDays(2, bucket)).isEqualTo("2 objects, 4 versions, 1 uploads");
    assertThat(afterDays(9, bucket)).isEqualTo("2 objects, 4 versions, 0 uploads");
    assertThat(afterDays(12, bucket)).isEqualTo("1 objects, 5 versions, 0 uploads");
    assertThat(afterDays(25, bucket)).isEqualTo("1 objects, 4 versions, 0 uploads");
    assertThat(afterDays(40, bucket)).isEqualTo("1 objects, 2 versions, 0 uploads");
  }

  private static String afterDays(int days, Bucket bucket) {
    try (Store later =
        new Store(
            SharedS3.rados(),
            SharedS3.settings(),
            Clock.offset(Clock.systemUTC(), Duration.ofDays(days)))) {
      new Expirer(later).run();
      Listings.Query all = new Listings.Query("", "", "", "", 100);
      Listings lists = later.listings();
      return "%d objects, %d versions, %d uploads"
          .formatted(
              lists.objects(bucket, all).items().size(),
              lists.versions(bucket, all).items().size(),
              lists.uploads(bucket, all).items().size());
    }
  }
}
