package io.lazuli.osd.classes.standard;

import static io.lazuli.protocol.encoding.Errno.ECANCELED;

import io.lazuli.bluestore.Bytes;
import io.lazuli.osd.classes.ClassMethod;
import io.lazuli.osd.classes.MethodContext;
import io.lazuli.osd.classes.ObjectClass;
import io.lazuli.osd.classes.Stored;
import io.lazuli.osd.object.Refusal;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.Base64;
import java.util.List;
import java.util.Optional;

/** A counter and a random tag on an object, with conditions on both, for optimistic updates. */
public final class VersionClass implements ObjectClass {
  private static final Bytes XATTR = Bytes.of("ceph.objclass.version");
  private static final int TAG_RANDOM_BYTES = 18;

  private record Version(long number, ByteString tag) {
    static final Version NONE = new Version(0, ByteString.EMPTY);

    static Version decode(Decoder in) {
      return in.versioned(
          "version", 1, (body, format) -> new Version(body.u64(), body.byteString()));
    }

    void encode(Encoder out) {
      out.versioned(1, 1, body -> body.u64(number).byteString(tag));
    }

    void save(MethodContext object) {
      object.setXattr(XATTR, Stored.encode(this::encode));
    }
  }

  private record Condition(Version other, int comparison) {
    private static final int EQUAL = 1;
    private static final int GREATER = 2;
    private static final int AT_LEAST = 3;
    private static final int LESS = 4;
    private static final int AT_MOST = 5;
    private static final int SAME_TAG = 6;
    private static final int OTHER_TAG = 7;

    /** Reads a request's conditions, which follow a version that means nothing. */
    static List<Condition> decodeAll(Decoder in) {
      Request.open(in).skipVersioned();
      return in.list(
          item ->
              item.versioned(
                  "condition",
                  1,
                  (body, format) -> new Condition(Version.decode(body), body.u32())));
    }

    boolean holdsFor(Version version) {
      int order = Long.compareUnsigned(version.number, other.number);
      return switch (comparison) {
        case EQUAL -> version.equals(other);
        case GREATER -> order > 0;
        case AT_LEAST -> order >= 0;
        case LESS -> order < 0;
        case AT_MOST -> order <= 0;
        case SAME_TAG -> version.tag.equals(other.tag);
        case OTHER_TAG -> !version.tag.equals(other.tag);
        default -> true;
      };
    }
  }

  public VersionClass() {}

  @Override
  public String name() {
    return "version";
  }

  @Override
  public List<ClassMethod> methods() {
    return List.of(
        ClassMethod.updating(
            "set", (object, in, out) -> Version.decode(Request.open(in)).save(object)),
        ClassMethod.updating("inc", VersionClass::increment),
        ClassMethod.updating("inc_conds", VersionClass::increment),
        ClassMethod.reading(
            "read",
            (object, in, out) -> out.versioned(1, 1, load(object).orElse(Version.NONE)::encode)),
        ClassMethod.reading(
            "check_conds",
            (object, in, out) ->
                check(Condition.decodeAll(in), load(object).orElse(Version.NONE))));
  }

  private static void increment(MethodContext object, Decoder in, Encoder out) {
    List<Condition> conditions = Condition.decodeAll(in);
    Version current = load(object).orElseGet(() -> first(object));
    check(conditions, current);
    new Version(current.number + 1, current.tag).save(object);
  }

  private static void check(List<Condition> conditions, Version version) {
    Refusal.unless(
        conditions.stream().allMatch(condition -> condition.holdsFor(version)), ECANCELED);
  }

  private static Optional<Version> load(MethodContext object) {
    return Optional.ofNullable(object.exists() ? object.xattr(XATTR) : null)
        .map(stored -> Stored.decode(stored, Version::decode));
  }

  private static Version first(MethodContext object) {
    byte[] random = new byte[TAG_RANDOM_BYTES];
    object.random().nextBytes(random);
    return new Version(1, ByteString.wrap(Base64.getUrlEncoder().encode(random)));
  }
}
