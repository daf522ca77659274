package io.lazuli.s3.access;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.s3.text.XmlWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The owner of a bucket or object, and what others have been granted on it. */
public record Acl(Owner owner, List<Grant> grants) {
  public static Acl privateTo(Owner owner) {
    return new Acl(owner, List.of(Grant.toUser(owner, Permission.FULL_CONTROL)));
  }

  /** Takes null for the anonymous user. */
  public boolean allows(@Nullable String user, Permission wanted, boolean ignoreGroups) {
    if (owner.id().equals(user)) {
      return true;
    }
    return grants.stream()
        .anyMatch(grant -> !(ignoreGroups && grant.isGroup()) && grant.covers(user, wanted));
  }

  public boolean isPublic() {
    return grants.stream().anyMatch(Grant::isGroup);
  }

  public boolean isPrivate() {
    return grants.stream()
        .allMatch(grant -> !grant.isGroup() && grant.grantee().id().equals(owner.id()));
  }

  public XmlWriter toXml() {
    XmlWriter out =
        owner.write(XmlWriter.document("AccessControlPolicy"), "Owner").open("AccessControlList");
    grants.stream().filter(Grant::isGroup).forEach(grant -> grant.write(out));
    grants.stream().filter(grant -> !grant.isGroup()).forEach(grant -> grant.write(out));
    return out;
  }

  /** The usual ACL, which every object has a copy of, takes one byte beside its owner. */
  public void encode(Encoder out) {
    owner.encode(out);
    boolean isDefault = equals(privateTo(owner));
    out.bool(isDefault);
    if (!isDefault) {
      out.list(
          grants,
          (target, grant) -> {
            grant.grantee().encode(target);
            target.bool(grant.isGroup()).string(grant.permission().name());
          });
    }
  }

  public static Acl decode(Decoder in) {
    Owner owner = Owner.decode(in);
    return in.bool()
        ? privateTo(owner)
        : new Acl(
            owner,
            in.list(
                source ->
                    new Grant(
                        Owner.decode(source), source.bool(), Permission.valueOf(source.string()))));
  }
}
