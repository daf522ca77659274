package io.lazuli.s3.access;

import static io.lazuli.s3.error.S3Error.INVALID_ARGUMENT;

import io.lazuli.s3.error.S3Exception;
import io.lazuli.s3.text.XmlNode;
import io.lazuli.s3.text.XmlWriter;
import java.util.stream.Stream;

/** Who owns the objects that others write to a bucket. */
public enum Ownership {
  OBJECT_WRITER("ObjectWriter"),
  /** The bucket's owner, if the writer grants it full control. */
  BUCKET_OWNER_PREFERRED("BucketOwnerPreferred"),
  /** The bucket's owner, and ACLs have no effect. */
  BUCKET_OWNER_ENFORCED("BucketOwnerEnforced");

  private final String word;

  Ownership(String word) {
    this.word = word;
  }

  public static Ownership named(String word) {
    return Stream.of(values())
        .filter(value -> value.word.equals(word))
        .findFirst()
        .orElseThrow(
            () -> new S3Exception(INVALID_ARGUMENT, "There is no ownership " + word + "."));
  }

  public static Ownership parse(String document) {
    return named(
        XmlNode.parse(document, "OwnershipControls").get("Rule").get("ObjectOwnership").text());
  }

  public String toDocument() {
    return XmlWriter.document("OwnershipControls")
        .open("Rule")
        .element("ObjectOwnership", word)
        .finish();
  }
}
