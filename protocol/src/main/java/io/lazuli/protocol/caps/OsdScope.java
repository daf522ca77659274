package io.lazuli.protocol.caps;

import io.lazuli.protocol.encoding.ByteString;
import java.util.Map;
import java.util.Optional;

/**
 * The objects that an OSD grant covers.
 *
 * @param pool empty for every pool
 * @param namespace the namespace, or with {@code anySuffix} the start of it
 */
record OsdScope(
    String pool,
    Optional<Tag> tag,
    ByteString namespace,
    boolean anySuffix,
    ByteString objectPrefix) {
  static final OsdScope EVERYWHERE = inPool("");

  /** Pools with an application's metadata; the key and the value may be {@code *}. */
  record Tag(String application, String key, String value) {
    boolean isOn(Map<String, ? extends Map<String, String>> applications) {
      Map<String, String> metadata = applications.get(application);
      if (metadata == null) {
        return false;
      }
      if (key.equals("*")) {
        return value.equals("*") || metadata.containsValue(value);
      }
      return value.equals("*") ? metadata.containsKey(key) : value.equals(metadata.get(key));
    }
  }

  static OsdScope inPool(String pool) {
    return new OsdScope(pool, Optional.empty(), ByteString.EMPTY, true, ByteString.EMPTY);
  }

  OsdScope withPrefix(String prefix) {
    return new OsdScope(pool, tag, namespace, anySuffix, ByteString.of(prefix));
  }

  OsdScope withNamespace(String name, boolean isPrefix) {
    return new OsdScope(pool, tag, ByteString.of(name), isPrefix, objectPrefix);
  }

  OsdScope withTag(Tag newTag) {
    return new OsdScope(pool, Optional.of(newTag), namespace, anySuffix, objectPrefix);
  }

  boolean coversPool(String name, Map<String, ? extends Map<String, String>> applications) {
    return (pool.isEmpty() || pool.equals(name)) && (tag.isEmpty() || tag.get().isOn(applications));
  }

  /** False for a namespace or prefix in every pool, which must not reach any pool's snapshots. */
  boolean picksPools() {
    return !pool.isEmpty() || tag.isPresent() || equals(EVERYWHERE);
  }

  boolean covers(OsdCaps.Target target) {
    return coversPool(target.pool(), target.applications())
        && (anySuffix
            ? target.namespace().startsWith(namespace)
            : target.namespace().equals(namespace))
        && target.object().startsWith(objectPrefix);
  }
}
