package io.lazuli.s3.catalog;

import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.s3.access.Cors;
import io.lazuli.s3.access.Ownership;
import io.lazuli.s3.access.Policy;
import io.lazuli.s3.access.PublicAccessBlock;
import io.lazuli.s3.model.Codec;
import io.lazuli.s3.model.Lifecycle;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The documents that have been put on a bucket, as text and parsed. Immutable. */
public final class Configuration {
  /** The kinds of documents. Their names are stored. */
  public enum Kind {
    POLICY,
    CORS,
    LIFECYCLE,
    TAGGING,
    PUBLIC_ACCESS_BLOCK,
    OWNERSHIP
  }

  public static final Configuration EMPTY = new Configuration(Map.of());

  private final Map<String, String> documents;
  private final Policy policy;
  private final Cors cors;
  private final Lifecycle lifecycle;
  private final PublicAccessBlock publicAccessBlock;
  private final Ownership ownership;

  /** Refuses a document that is not valid. */
  Configuration(Map<String, String> documents) {
    this.documents = documents;
    policy = parse(documents, Kind.POLICY, Policy::parse, Policy.NONE);
    cors = parse(documents, Kind.CORS, Cors::parse, Cors.NONE);
    lifecycle = parse(documents, Kind.LIFECYCLE, Lifecycle::parse, Lifecycle.NONE);
    publicAccessBlock =
        parse(
            documents, Kind.PUBLIC_ACCESS_BLOCK, PublicAccessBlock::parse, PublicAccessBlock.NONE);
    ownership = parse(documents, Kind.OWNERSHIP, Ownership::parse, Ownership.OBJECT_WRITER);
  }

  private static <T> T parse(
      Map<String, String> documents, Kind kind, Function<String, T> parser, T absent) {
    String document = documents.get(kind.name());
    return document == null ? absent : parser.apply(document);
  }

  public @Nullable String document(Kind kind) {
    return documents.get(kind.name());
  }

  /** With this document or, given null, without one of its kind. */
  public Configuration with(Kind kind, @Nullable String document) {
    Map<String, String> changed = new TreeMap<>(documents);
    changed.compute(kind.name(), (name, old) -> document);
    return new Configuration(changed);
  }

  public Policy policy() {
    return policy;
  }

  public Cors cors() {
    return cors;
  }

  public Lifecycle lifecycle() {
    return lifecycle;
  }

  public PublicAccessBlock publicAccessBlock() {
    return publicAccessBlock;
  }

  public Ownership ownership() {
    return ownership;
  }

  /** Whether ACLs have no effect. */
  public boolean disablesAcls() {
    return ownership == Ownership.BUCKET_OWNER_ENFORCED;
  }

  void encode(Encoder out) {
    Codec.encodeTexts(out, documents);
  }
}
