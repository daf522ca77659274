package io.lazuli.s3.access;

import io.lazuli.s3.text.XmlNode;
import io.lazuli.s3.text.XmlWriter;

/** A bucket's guards against becoming public. */
public record PublicAccessBlock(
    boolean blockPublicAcls,
    boolean ignorePublicAcls,
    boolean blockPublicPolicy,
    boolean restrictPublicBuckets) {
  public static final PublicAccessBlock NONE = new PublicAccessBlock(false, false, false, false);

  private static final String ROOT = "PublicAccessBlockConfiguration";
  private static final String BLOCK_ACLS = "BlockPublicAcls";
  private static final String IGNORE_ACLS = "IgnorePublicAcls";
  private static final String BLOCK_POLICY = "BlockPublicPolicy";
  private static final String RESTRICT = "RestrictPublicBuckets";

  public static PublicAccessBlock parse(String document) {
    XmlNode root =
        XmlNode.parse(document, ROOT).allowOnly(BLOCK_ACLS, IGNORE_ACLS, BLOCK_POLICY, RESTRICT);
    return new PublicAccessBlock(
        root.flag(BLOCK_ACLS),
        root.flag(IGNORE_ACLS),
        root.flag(BLOCK_POLICY),
        root.flag(RESTRICT));
  }

  public String toDocument() {
    return XmlWriter.document(ROOT)
        .element(BLOCK_ACLS, blockPublicAcls)
        .element(IGNORE_ACLS, ignorePublicAcls)
        .element(BLOCK_POLICY, blockPublicPolicy)
        .element(RESTRICT, restrictPublicBuckets)
        .finish();
  }
}
