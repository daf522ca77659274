package io.lazuli.protocol.caps;

import io.lazuli.protocol.caps.OsdGrant.Right;
import io.lazuli.protocol.encoding.ByteString;
import java.net.InetAddress;
import java.util.List;
import java.util.Map;

/** What a key may do at the OSDs. Immutable. */
public final class OsdCaps {
  public static final OsdCaps ALL = parse("allow *");

  /**
   * The object of a request.
   *
   * @param applications the pool's application tags, each with its metadata
   * @param object the name, not the locator key; empty for a listing
   */
  public record Target(
      String pool,
      Map<String, ? extends Map<String, String>> applications,
      ByteString namespace,
      ByteString object) {}

  /** A call of an object class's method, with what the method declares that it does. */
  public record ClassCall(String className, String method, boolean reads, boolean writes) {}

  private final List<OsdGrant> grants;
  private final boolean allowsEverything;

  private OsdCaps(List<OsdGrant> grants) {
    this.grants = grants;
    this.allowsEverything =
        grants.stream()
            .anyMatch(
                grant ->
                    grant.scope().equals(OsdScope.EVERYWHERE)
                        && grant.rights().contains(Right.ADMINISTER));
  }

  /**
   * Reads a capability such as {@code allow rw pool=data namespace=blue}.
   *
   * @throws IllegalArgumentException with the place at which the text stops making sense
   */
  public static OsdCaps parse(String text) {
    return new OsdCaps(new CapScanner("osd", text).grants(OsdCapParser::clause));
  }

  /** Whether this is {@code allow *}: needed for commands, and a shortcut past {@link #allows}. */
  public boolean allowsEverything() {
    return allowsEverything;
  }

  /**
   * Whether a request may run. As in Ceph, one grant must cover both its reading and its writing,
   * while its calls may each be covered by another.
   *
   * @param reads whether a step other than a class call reads
   * @param writes whether a step other than a class call writes
   */
  public boolean allows(Target target, boolean reads, boolean writes, List<ClassCall> calls) {
    List<ClassCall> refused = calls;
    for (OsdGrant grant : grants) {
      if (grant.scope().covers(target)
          && (!reads || grant.rights().contains(Right.READ))
          && (!writes || grant.rights().contains(Right.WRITE))) {
        if (!refused.isEmpty()) {
          refused = refused.stream().filter(call -> !grant.allows(call)).toList();
        }
        if (refused.isEmpty()) {
          return true;
        }
      }
    }
    return false;
  }

  /** Whether anything in a pool may be written, which entitles to self-managed snapshots of it. */
  public boolean allowsWritingIn(
      String pool, Map<String, ? extends Map<String, String>> applications) {
    return grants.stream()
        .anyMatch(
            grant ->
                grant.rights().contains(Right.WRITE)
                    && grant.scope().picksPools()
                    && grant.scope().coversPool(pool, applications));
  }

  OsdCaps from(InetAddress address) {
    return new OsdCaps(grants.stream().filter(grant -> grant.network().contains(address)).toList());
  }
}
