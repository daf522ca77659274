package io.lazuli.s3.access;

import java.util.List;

/** What a policy may ask about a request. */
public interface Facts {
  /** The values of a condition key, such as {@code aws:SourceIp}; none if the request has none. */
  List<String> valuesOf(String key);
}
