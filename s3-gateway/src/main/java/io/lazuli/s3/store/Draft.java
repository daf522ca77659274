package io.lazuli.s3.store;

import io.lazuli.s3.access.Acl;
import io.lazuli.s3.access.Owner;
import io.lazuli.s3.model.Attributes;
import io.lazuli.s3.model.Content;
import io.lazuli.s3.model.Digest;
import io.lazuli.s3.model.Tags;
import io.lazuli.s3.model.Version;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A version that has no place among its key's versions yet.
 *
 * @param content null for a delete marker
 */
record Draft(@Nullable Content content, Digest digest, String uploadId, Attributes attributes) {
  static Draft deleteMarker(Owner owner) {
    return new Draft(
        null, Digest.NONE, "", new Attributes(Acl.privateTo(owner), new TreeMap<>(), Tags.NONE));
  }

  Version.Kind kind() {
    if (content == null) {
      return Version.Kind.DELETE_MARKER;
    }
    return content.isInline() ? Version.Kind.INLINE : Version.Kind.BLOBS;
  }
}
