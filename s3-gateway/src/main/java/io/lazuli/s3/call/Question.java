package io.lazuli.s3.call;

import io.lazuli.s3.catalog.Bucket;
import io.lazuli.s3.model.Tags;
import io.lazuli.s3.model.Version;
import org.jspecify.annotations.Nullable;

/**
 * What a request wants to do, in a policy's terms.
 *
 * @param action without its {@code s3:}
 * @param key empty for the bucket itself
 * @param prefix of a listing
 * @param existing the tags that the object has
 * @param requested those that it is to get
 */
public record Question(
    Bucket bucket,
    String action,
    String key,
    @Nullable String versionId,
    @Nullable String prefix,
    Tags existing,
    Tags requested) {

  public static Question of(Bucket bucket, String action) {
    return of(bucket, action, "", null);
  }

  /** An action on a named version has a name of its own: GetObjectAcl is GetObjectVersionAcl. */
  public static Question of(Bucket bucket, String action, String key, @Nullable String versionId) {
    String exact = versionId == null ? action : action.replace("Object", "ObjectVersion");
    return new Question(bucket, exact, key, versionId, null, Tags.NONE, Tags.NONE);
  }

  public Question listing(@Nullable String listed) {
    return new Question(bucket, action, key, versionId, listed, existing, requested);
  }

  public Question requesting(Tags tags) {
    return new Question(bucket, action, key, versionId, prefix, existing, tags);
  }

  Question about(Version version) {
    return new Question(
        bucket, action, key, versionId, prefix, version.attributes().tags(), requested);
  }

  String resource() {
    return key.isEmpty() ? bucket.name() : bucket.name() + "/" + key;
  }
}
