package io.lazuli.s3.access;

import static io.lazuli.s3.error.S3Error.ACCESS_DENIED;
import static io.lazuli.s3.error.S3Error.INVALID_ARGUMENT;
import static io.lazuli.s3.error.S3Error.INVALID_REQUEST;
import static io.lazuli.s3.error.S3Error.MALFORMED_ACL;
import static io.lazuli.s3.error.S3Error.UNRESOLVABLE_GRANT_BY_EMAIL;
import static io.lazuli.s3.error.S3Exception.require;

import io.lazuli.s3.error.S3Error;
import io.lazuli.s3.error.S3Exception;
import io.lazuli.s3.text.HeaderText;
import io.lazuli.s3.text.XmlNode;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads an ACL from its three forms: a canned name, grant headers, or a document. */
public final class AclParser {
  /** Finds the users that grants name. */
  public interface Directory {
    Optional<Owner> ownerById(String id);

    Optional<Owner> ownerByEmail(String email);
  }

  public static final String CANNED_HEADER = "x-amz-acl";
  public static final String FOR_BUCKET_OWNER = "bucket-owner-full-control";

  private static final int MAX_GRANTS = 100;

  private final Directory directory;

  public AclParser(Directory directory) {
    this.directory = directory;
  }

  /** The ACL that the headers state, or null if they state none. */
  public @Nullable Acl fromHeaders(HttpHeaders headers, Owner owner, Owner bucketOwner) {
    List<Grant> grants = new ArrayList<>();
    for (Permission permission : Permission.values()) {
      for (String grantee : HeaderText.items(headers.get(permission.header()))) {
        String[] halves = grantee.split("=", 2);
        require(
            halves.length == 2, INVALID_ARGUMENT, "A grantee must be id=, emailAddress= or uri=.");
        add(grants, halves[0].strip(), halves[1].strip().replace("\"", ""), permission);
      }
    }
    String canned = headers.get(CANNED_HEADER, "");
    if (canned.isEmpty()) {
      return grants.isEmpty() ? null : new Acl(owner, grants);
    }
    require(grants.isEmpty(), INVALID_REQUEST, "A canned ACL cannot be combined with grants.");
    grants.add(Grant.toUser(owner, Permission.FULL_CONTROL));
    grants.addAll(
        canned(canned, owner.id().equals(bucketOwner.id()) ? List.of() : List.of(bucketOwner)));
    return new Acl(owner, grants);
  }

  private static List<Grant> canned(String name, List<Owner> otherBucketOwner) {
    return switch (name) {
      case "private" -> List.of();
      case "public-read" -> List.of(Grant.toGroup(Grant.ALL_USERS, Permission.READ));
      case "public-read-write" ->
          List.of(
              Grant.toGroup(Grant.ALL_USERS, Permission.READ),
              Grant.toGroup(Grant.ALL_USERS, Permission.WRITE));
      case "authenticated-read" ->
          List.of(Grant.toGroup(Grant.AUTHENTICATED_USERS, Permission.READ));
      case "bucket-owner-read" ->
          otherBucketOwner.stream().map(user -> Grant.toUser(user, Permission.READ)).toList();
      case FOR_BUCKET_OWNER ->
          otherBucketOwner.stream()
              .map(user -> Grant.toUser(user, Permission.FULL_CONTROL))
              .toList();
      default -> throw new S3Exception(INVALID_ARGUMENT, "There is no canned ACL " + name + ".");
    };
  }

  public Acl fromXml(String document, Owner owner) {
    XmlNode root = XmlNode.parse(document, "AccessControlPolicy");
    XmlNode stated = root.find("Owner");
    String statedId = stated == null ? null : stated.textOf("ID");
    require(
        statedId == null || statedId.equals(owner.id()),
        ACCESS_DENIED,
        "An ACL cannot change the owner.");
    List<Grant> grants = new ArrayList<>();
    for (XmlNode grant : root.get("AccessControlList").all("Grant")) {
      XmlNode grantee =
          grant.get("Grantee").children().stream()
              .filter(child -> !child.name().equals("DisplayName"))
              .findFirst()
              .orElseThrow(() -> new S3Exception(MALFORMED_ACL, "A grantee names nobody."));
      add(
          grants,
          grantee.name(),
          grantee.text().strip(),
          permission(grant.get("Permission").text()));
    }
    return new Acl(owner, grants);
  }

  private static Permission permission(String name) {
    try {
      return Permission.valueOf(name.strip());
    } catch (IllegalArgumentException e) {
      throw new S3Exception(MALFORMED_ACL, "There is no permission " + name + ".");
    }
  }

  private void add(List<Grant> grants, String kind, String who, Permission permission) {
    require(grants.size() < MAX_GRANTS, MALFORMED_ACL, "An ACL has 100 grants at most.");
    grants.add(
        switch (kind.toLowerCase(Locale.ROOT)) {
          case "uri" -> Grant.toGroup(who, permission);
          case "id" ->
              Grant.toUser(known(directory.ownerById(who), INVALID_ARGUMENT, who), permission);
          case "emailaddress" ->
              Grant.toUser(
                  known(directory.ownerByEmail(who), UNRESOLVABLE_GRANT_BY_EMAIL, who), permission);
          default ->
              throw new S3Exception(INVALID_ARGUMENT, "There is no kind of grantee " + kind + ".");
        });
  }

  private static Owner known(Optional<Owner> user, S3Error error, String who) {
    return user.orElseThrow(() -> new S3Exception(error, "There is no user " + who + "."));
  }
}
