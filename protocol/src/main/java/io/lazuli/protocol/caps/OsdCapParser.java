package io.lazuli.protocol.caps;

import io.lazuli.protocol.caps.OsdGrant.Right;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Reads one clause of an OSD capability, expanding profiles. */
final class OsdCapParser {
  private static final Set<String> KEYWORDS =
      Set.of("pool", "namespace", "object_prefix", "tag", "network");

  private OsdCapParser() {}

  static List<OsdGrant> clause(CapScanner in) {
    boolean allow = in.keyword("allow");
    Optional<String> profile = in.option("profile");
    if (profile.isPresent()) {
      OsdScope scope = namespace(in, OsdScope.inPool(in.option("pool").orElse("")));
      return expand(profile.get(), scope, in.network());
    }
    if (!allow) {
      throw in.expected("'allow' or 'profile'");
    }
    return List.of(grant(in));
  }

  /** The scope may stand before or after the rights. */
  private static OsdGrant grant(CapScanner in) {
    OsdScope before = scope(in);
    Set<Right> rights = rights(in);
    String className = "";
    String method = "";
    if (rights.isEmpty()) {
      className =
          in.option("class")
              .orElseThrow(() -> in.expected("r, w, x, *, class-read, class-write or class"));
      method = in.hasValue() && !KEYWORDS.contains(in.peek()) ? in.nonEmptyValue() : "";
    }
    OsdScope scope = before.equals(OsdScope.EVERYWHERE) ? scope(in) : before;
    return new OsdGrant(scope, rights, className, method, in.network());
  }

  private static Set<Right> rights(CapScanner in) {
    if (in.wildcard()) {
      return EnumSet.allOf(Right.class);
    }
    Set<Access> letters = in.letters();
    Set<Right> rights = EnumSet.noneOf(Right.class);
    if (letters.contains(Access.READ)) {
      rights.add(Right.READ);
    }
    if (letters.contains(Access.WRITE)) {
      rights.add(Right.WRITE);
    }
    if (in.keyword("class-read") || letters.contains(Access.EXECUTE)) {
      rights.add(Right.CLASS_READ);
    }
    if (in.keyword("class-write") || letters.contains(Access.EXECUTE)) {
      rights.add(Right.CLASS_WRITE);
    }
    return rights;
  }

  private static OsdScope scope(CapScanner in) {
    OsdScope scope = namespace(in, OsdScope.inPool(in.option("pool").orElse("")));
    if (in.keyword("tag")) {
      String application = in.nonEmptyValue();
      String key = in.wildcard() ? "*" : in.nonEmptyValue();
      if (!in.symbol('=')) {
        throw in.expected("KEY=VALUE");
      }
      return scope.withTag(
          new OsdScope.Tag(application, key, in.wildcard() ? "*" : in.nonEmptyValue()));
    }
    return in.option("object_prefix").map(scope::withPrefix).orElse(scope);
  }

  private static OsdScope namespace(CapScanner in, OsdScope scope) {
    if (!in.keyword("namespace")) {
      return scope;
    }
    in.symbol('=');
    String name = in.value();
    if (name.endsWith("*")) {
      return scope.withNamespace(name.substring(0, name.length() - 1), true);
    }
    return scope.withNamespace(name, in.adjacent('*'));
  }

  /** As in Ceph, an unknown profile is accepted and grants nothing. */
  private static List<OsdGrant> expand(String profile, OsdScope scope, Network network) {
    OsdScope pool = OsdScope.inPool(scope.pool());
    OsdScope headers = scope.withPrefix("rbd_header.");
    return switch (profile) {
      case "read-only" -> List.of(allow(scope, network, Right.READ));
      case "read-write" -> List.of(allow(scope, network, Right.READ, Right.WRITE));
      case "rbd" ->
          List.of(
              allow(scope, network, Right.READ, Right.WRITE, Right.CLASS_READ, Right.CLASS_WRITE),
              // Opening an image reads its pool's settings; removing one looks for clones in any
              // pool.
              call(pool.withNamespace("", false).withPrefix("rbd_info"), network, "metadata_list"),
              allow(OsdScope.EVERYWHERE.withPrefix("rbd_info"), network, Right.READ),
              allow(OsdScope.EVERYWHERE.withPrefix("rbd_children"), network, Right.CLASS_READ),
              allow(OsdScope.EVERYWHERE.withPrefix("rbd_mirroring"), network, Right.CLASS_READ));
      case "rbd-read-only" ->
          List.of(
              allow(scope, network, Right.READ, Right.CLASS_READ),
              call(pool.withNamespace("", false).withPrefix("rbd_info"), network, "metadata_list"),
              call(headers, network, "child_attach"),
              call(headers, network, "child_detach"));
      default -> List.of();
    };
  }

  private static OsdGrant allow(OsdScope scope, Network network, Right... rights) {
    return new OsdGrant(scope, Set.of(rights), "", "", network);
  }

  private static OsdGrant call(OsdScope scope, Network network, String rbdMethod) {
    return new OsdGrant(scope, Set.of(), "rbd", rbdMethod, network);
  }
}
