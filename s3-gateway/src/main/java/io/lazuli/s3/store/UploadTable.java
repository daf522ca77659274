package io.lazuli.s3.store;

import static io.lazuli.s3.error.S3Error.INVALID_REQUEST;
import static io.lazuli.s3.error.S3Error.NO_SUCH_UPLOAD;
import static io.lazuli.s3.error.S3Exception.require;
import static java.util.Objects.requireNonNull;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.index.Commit;
import io.lazuli.protocol.index.Entry;
import io.lazuli.protocol.index.Row;
import io.lazuli.protocol.index.RowKey;
import io.lazuli.protocol.index.Scan;
import io.lazuli.protocol.index.Table;
import io.lazuli.s3.access.Owner;
import io.lazuli.s3.catalog.Bucket;
import io.lazuli.s3.checksum.Algorithm;
import io.lazuli.s3.checksum.Checksum;
import io.lazuli.s3.data.DataPool;
import io.lazuli.s3.data.Loose;
import io.lazuli.s3.data.NewBlob;
import io.lazuli.s3.error.Contention;
import io.lazuli.s3.error.S3Exception;
import io.lazuli.s3.index.Index;
import io.lazuli.s3.model.Attributes;
import io.lazuli.s3.model.Codec;
import io.lazuli.s3.model.Content;
import io.lazuli.s3.model.Part;
import io.lazuli.s3.model.Upload;
import io.lazuli.s3.model.Version;
import io.lazuli.s3.request.Preconditions;
import java.io.IOException;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Multipart uploads. They lie in the shard of their key, so completing one is a single commit.
 * Every part gives its upload's row a new token, so a guard on that row covers the parts.
 */
public final class UploadTable {
  private static final Pattern ID = Pattern.compile("[0-9a-f]{32}");

  /** The rows of 10,000 parts under a long key are more than an OSD removes in one request. */
  private static final int PARTS_PER_COMMIT = 256;

  private final Indexes indexes;
  private final ObjectTable objects;
  private final DataPool data;
  private final Quotas quotas;
  private final Clock clock;
  private final AtomicLong lastStamp = new AtomicLong();

  UploadTable(Indexes indexes, ObjectTable objects, DataPool data, Quotas quotas, Clock clock) {
    this.indexes = indexes;
    this.objects = objects;
    this.data = data;
    this.quotas = quotas;
    this.clock = clock;
  }

  public Upload create(
      Bucket bucket,
      String key,
      Owner initiator,
      @Nullable Algorithm algorithm,
      boolean isComposite,
      Attributes attributes) {
    Instant now = clock.instant();
    long stamp = lastStamp.updateAndGet(last -> Math.max(last + 1, 1000 * now.toEpochMilli()));
    String id =
        HexFormat.of().toHexDigits(stamp)
            + HexFormat.of().toHexDigits(UUID.randomUUID().getLeastSignificantBits());
    Upload upload = new Upload(id, initiator, now, algorithm, isComposite, attributes);
    ByteString name = ByteString.of(key);
    indexes.of(bucket).commit(new Commit(name).put(uploadKey(name, id), toRow(upload)));
    return upload;
  }

  public @Nullable Upload find(Bucket bucket, String key, String id) {
    Row row =
        ID.matcher(id).matches() ? indexes.of(bucket).get(uploadKey(ByteString.of(key), id)) : null;
    return row == null ? null : decode(row);
  }

  /** Stores a part, in place of an earlier one of its number. */
  public Part putPart(Bucket bucket, String key, Upload upload, int number, Source source)
      throws IOException {
    Index index = indexes.of(bucket);
    ByteString name = ByteString.of(key);
    RowKey uploadKey = uploadKey(name, upload.id());
    RowKey partKey = partKey(name, upload.id(), number);
    try (NewBlob blob = data.create(index, name, source.maxBytes())) {
      Part part = new Part(number, blob.write(source.stream()), source.digest(), clock.instant());
      quotas.admit(bucket, part.digest().size(), 0);
      Row earlier = null;
      for (Contention contention = new Contention(); ; contention.backOff()) {
        Commit commit =
            new Commit(name)
                .expect(uploadKey, Commit.Expectation.PRESENT)
                .expectUnchanged(partKey, earlier);
        commit
            .put(uploadKey, toRow(upload))
            .put(partKey, Row.of(part.digest().size(), Codec.encode(part::encode)));
        Loose.discard(commit, earlier == null ? List.of() : List.of(decodePart(earlier).blob()));
        if (blob.commit(index, commit)) {
          return part;
        }
        Map<RowKey, Row> rows = index.get(List.of(uploadKey, partKey), false);
        existing(rows.get(uploadKey));
        earlier = rows.get(partKey);
      }
    }
  }

  /** The parts after a number, in order, and no more than the limit. */
  public List<Part> parts(Bucket bucket, String key, String id, int after, int limit) {
    return parts(indexes.of(bucket), ByteString.of(key), id, after, limit);
  }

  /**
   * Turns chosen parts into the key's current version, and the others into garbage. Asked again, it
   * gives the same version for as long as that is current.
   */
  public Version complete(
      Bucket bucket,
      String key,
      String id,
      List<Assembly.Choice> choices,
      @Nullable Checksum stated,
      Preconditions conditions,
      @Nullable Long statedSize) {
    Index index = indexes.of(bucket);
    ByteString name = ByteString.of(key);
    AtomicReference<Version> earlier = new AtomicReference<>();
    Function<History, @Nullable Version> steps =
        history -> {
          Version current = history.current();
          if (current != null
              && current.uploadId().equals(id)
              && current.digest().etag().equals(Assembly.etagOf(choices))) {
            earlier.set(current);
            return null;
          }
          Row row = history.row(uploadKey(name, id));
          Upload upload = decode(existing(row));
          Map<Integer, Part> uploaded = takeParts(index, history.commit(), id, row);
          Assembly assembly = Assembly.of(upload, uploaded, choices, stated);
          require(
              statedSize == null || statedSize == assembly.digest().size(),
              INVALID_REQUEST,
              "The parts do not add up to x-amz-mp-object-size.");
          conditions.checkWrite(history.etag());
          quotas.admit(bucket, 0, 1);
          assembly.parts().forEach(part -> uploaded.remove(part.number()));
          Loose.discard(history.commit(), uploaded.values().stream().map(Part::blob).toList());
          Draft draft =
              new Draft(Content.of(assembly.parts()), assembly.digest(), id, upload.attributes());
          return history.add(draft, bucket.versioning(), clock.instant());
        };
    Version completed =
        objects
            .edit(bucket, name, index::commit, steps)
            .orElseGet(() -> requireNonNull(earlier.get()));
    sweepParts(index, name, id);
    return completed;
  }

  /** Tells whether there was such an upload. */
  public static boolean abort(Index index, ByteString name, String id) {
    for (Contention contention = new Contention(); ; contention.backOff()) {
      Row row = index.get(uploadKey(name, id));
      if (row == null) {
        return false;
      }
      Commit commit = new Commit(name);
      Loose.discard(
          commit, takeParts(index, commit, id, row).values().stream().map(Part::blob).toList());
      if (index.commitEvenIfFull(commit)) {
        sweepParts(index, name, id);
        return true;
      }
    }
  }

  /** Removes the rows of parts that an ended upload has left. Other rows answer for their blobs. */
  public static void sweepParts(Index index, ByteString name, String id) {
    RowKey reminder = Loose.keyOfParts(name, id);
    for (int after = 0; index.get(reminder) != null; ) {
      Commit commit = new Commit(name);
      List<Part> left = parts(index, name, id, after, PARTS_PER_COMMIT);
      for (Part part : left) {
        after = part.number();
        commit.remove(partKey(name, id, after));
      }
      index.commitEvenIfFull(left.size() < PARTS_PER_COMMIT ? commit.remove(reminder) : commit);
    }
  }

  public static S3Exception missing() {
    return new S3Exception(
        NO_SUCH_UPLOAD, "The upload does not exist. It may have been aborted or completed.");
  }

  public static Upload decode(Row row) {
    return Codec.decode(row.payload(), "upload", Upload::decode);
  }

  /** Adds to a commit that an upload and its parts go, and gives the parts by their numbers. */
  private static Map<Integer, Part> takeParts(
      Index index, Commit commit, String id, @Nullable Row upload) {
    RowKey uploadKey = uploadKey(commit.name(), id);
    commit.expectUnchanged(uploadKey, upload).remove(uploadKey);
    Map<Integer, Part> parts = new HashMap<>();
    for (Part part : parts(index, commit.name(), id, 0, Part.MAX_NUMBER)) {
      parts.put(part.number(), part);
      if (parts.size() <= PARTS_PER_COMMIT) {
        commit.remove(partKey(commit.name(), id, part.number()));
      }
    }
    if (parts.size() > PARTS_PER_COMMIT) {
      Loose.leaveParts(commit, id);
    }
    return parts;
  }

  private static List<Part> parts(Index index, ByteString name, String id, int after, int limit) {
    RowKey first = partKey(name, id, Math.min(after, Part.MAX_NUMBER) + 1);
    Iterator<Entry> rows =
        index.scan(
            Scan.under(new RowKey(Table.PARTS, name, ByteString.of(id)))
                .startingAt(first)
                .limitedTo(limit));
    List<Part> parts = new ArrayList<>();
    while (parts.size() < limit && rows.hasNext()) {
      parts.add(decodePart(rows.next().row()));
    }
    return parts;
  }

  private static Row existing(@Nullable Row upload) {
    if (upload == null) {
      throw missing();
    }
    return upload;
  }

  private static Part decodePart(Row row) {
    return Codec.decode(row.payload(), "part", Part::decode);
  }

  private static Row toRow(Upload upload) {
    return Row.of(0, Codec.encode(upload::encode));
  }

  private static RowKey uploadKey(ByteString name, String id) {
    if (!ID.matcher(id).matches()) {
      throw missing();
    }
    return new RowKey(Table.UPLOADS, name, ByteString.of(id));
  }

  private static RowKey partKey(ByteString name, String id, int number) {
    return new RowKey(
        Table.PARTS, name, ByteString.of(id + HexFormat.of().toHexDigits((short) number)));
  }
}
