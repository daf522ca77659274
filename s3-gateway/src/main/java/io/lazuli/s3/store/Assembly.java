package io.lazuli.s3.store;

import static io.lazuli.s3.error.S3Error.BAD_DIGEST;
import static io.lazuli.s3.error.S3Error.ENTITY_TOO_LARGE;
import static io.lazuli.s3.error.S3Error.ENTITY_TOO_SMALL;
import static io.lazuli.s3.error.S3Error.INVALID_PART;
import static io.lazuli.s3.error.S3Error.INVALID_PART_ORDER;
import static io.lazuli.s3.error.S3Error.INVALID_REQUEST;
import static io.lazuli.s3.error.S3Exception.require;

import io.lazuli.s3.checksum.Algorithm;
import io.lazuli.s3.checksum.Checksum;
import io.lazuli.s3.checksum.Hashes;
import io.lazuli.s3.error.S3Exception;
import io.lazuli.s3.model.Digest;
import io.lazuli.s3.model.Part;
import io.lazuli.s3.model.Upload;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The object that some of an upload's parts make. */
public record Assembly(List<Part> parts, Digest digest) {
  /** A line of the request that completes an upload. */
  public record Choice(int number, String etag, @Nullable Checksum checksum) {}

  private static final long MIN_PART_BYTES = 5 << 20;
  private static final long MAX_OBJECT_BYTES = 5L << 40;

  /** Checks the choices, and the object's checksum if the client states one. */
  static Assembly of(
      Upload upload, Map<Integer, Part> uploaded, List<Choice> choices, @Nullable Checksum stated) {
    for (int i = 1; i < choices.size(); i++) {
      require(
          choices.get(i - 1).number < choices.get(i).number,
          INVALID_PART_ORDER,
          "The parts must be listed in ascending order.");
    }
    List<Part> parts =
        choices.stream().map(choice -> chosen(choice, uploaded.get(choice.number))).toList();
    for (Part part : parts.subList(0, parts.size() - 1)) {
      require(
          part.digest().size() >= MIN_PART_BYTES,
          ENTITY_TOO_SMALL,
          "Every part but the last needs 5 MiB at least.");
    }
    long size = parts.stream().mapToLong(part -> part.digest().size()).sum();
    require(size <= MAX_OBJECT_BYTES, ENTITY_TOO_LARGE, "An object has 5 TiB at most.");
    String etag = etagOf(choices);
    return new Assembly(parts, new Digest(size, etag, checksum(upload, parts, stated)));
  }

  /** The entity tag of the object that these choices make. */
  static String etagOf(List<Choice> choices) {
    MessageDigest md5 = Hashes.md5();
    for (Choice choice : choices) {
      require(
          choice.etag.matches("[0-9a-f]{32}"),
          INVALID_PART,
          "The entity tag of part " + choice.number + " is wrong.");
      md5.update(HexFormat.of().parseHex(choice.etag));
    }
    return Hashes.hex(md5.digest()) + "-" + choices.size();
  }

  private static Part chosen(Choice choice, @Nullable Part part) {
    if (part == null
        || !part.digest().etag().equals(choice.etag)
        || (choice.checksum != null && !choice.checksum.equals(part.digest().checksum()))) {
      throw new S3Exception(
          INVALID_PART,
          "Part " + choice.number + " was not uploaded, or has another entity tag or checksum.");
    }
    return part;
  }

  private static @Nullable Checksum checksum(
      Upload upload, List<Part> parts, @Nullable Checksum stated) {
    Algorithm algorithm = upload.algorithm();
    boolean isComposite = upload.isComposite();
    if (algorithm == null) {
      if (stated == null) {
        return null;
      }
      algorithm = stated.algorithm();
      isComposite = !algorithm.isCrc() || stated.type().equals(Checksum.COMPOSITE);
    }
    List<Checksum> sums = new ArrayList<>();
    for (Part part : parts) {
      Checksum sum = part.digest().checksum();
      if (sum == null || sum.algorithm() != algorithm) {
        throw new S3Exception(
            INVALID_REQUEST, "Part " + part.number() + " has no " + algorithm + " checksum.");
      }
      sums.add(sum);
    }
    Checksum whole = isComposite ? Checksum.composite(algorithm, sums) : concatenate(parts, sums);
    require(
        stated == null
            || (stated.algorithm() == algorithm
                && (whole.equals(stated) || whole.value().startsWith(stated.value() + "-"))),
        BAD_DIGEST,
        "The checksum you specified did not match the calculated one.");
    return whole;
  }

  private static Checksum concatenate(List<Part> parts, List<Checksum> sums) {
    Checksum whole = sums.get(0);
    for (int i = 1; i < parts.size(); i++) {
      whole = whole.followedBy(sums.get(i), parts.get(i).digest().size());
    }
    return whole;
  }
}
