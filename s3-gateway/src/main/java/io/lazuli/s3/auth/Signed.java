package io.lazuli.s3.auth;

import io.lazuli.s3.catalog.User;
import org.jspecify.annotations.Nullable;

/**
 * A request whose signature holds, or which has none.
 *
 * @param user null if it is anonymous
 * @param version as {@code s3:signatureversion} says it
 * @param style as {@code s3:authType} says it
 * @param chain for the signatures of an aws-chunked body
 */
public record Signed(
    @Nullable User user, String version, String style, @Nullable SignatureChain chain) {
  public static final Signed ANONYMOUS = new Signed(null, "", "", null);

  static final String IN_HEADER = "REST-HEADER";
  static final String IN_QUERY = "REST-QUERY-STRING";
  static final String IN_FORM = "POST";
}
