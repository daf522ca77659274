package io.lazuli.s3.access;

import static io.lazuli.s3.error.S3Error.INVALID_ARGUMENT;
import static io.lazuli.s3.error.S3Exception.require;

import io.lazuli.s3.text.XmlWriter;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One line of an ACL.
 *
 * @param grantee a user or, if {@code isGroup}, a group's URI as the id
 */
public record Grant(Owner grantee, boolean isGroup, Permission permission) {
  static final String ALL_USERS = "http://acs.amazonaws.com/groups/global/AllUsers";
  static final String AUTHENTICATED_USERS =
      "http://acs.amazonaws.com/groups/global/AuthenticatedUsers";

  private static final Map<String, String> GROUP = typed("Group");
  private static final Map<String, String> USER = typed("CanonicalUser");

  static Grant toUser(Owner user, Permission permission) {
    return new Grant(user, false, permission);
  }

  static Grant toGroup(String uri, Permission permission) {
    require(
        uri.equals(ALL_USERS) || uri.equals(AUTHENTICATED_USERS),
        INVALID_ARGUMENT,
        "There is no group " + uri + ".");
    return new Grant(new Owner(uri, ""), true, permission);
  }

  boolean covers(@Nullable String user, Permission wanted) {
    boolean isForUser =
        isGroup ? user != null || grantee.id().equals(ALL_USERS) : grantee.id().equals(user);
    return isForUser && (permission == wanted || permission == Permission.FULL_CONTROL);
  }

  void write(XmlWriter out) {
    out.open("Grant").open("Grantee", isGroup ? GROUP : USER);
    if (isGroup) {
      out.element("URI", grantee.id());
    } else {
      out.element("ID", grantee.id()).element("DisplayName", grantee.displayName());
    }
    out.close().element("Permission", permission).close();
  }

  private static Map<String, String> typed(String type) {
    return new TreeMap<>(
        Map.of("xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance", "xsi:type", type));
  }
}
