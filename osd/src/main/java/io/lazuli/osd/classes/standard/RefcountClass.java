package io.lazuli.osd.classes.standard;

import static io.lazuli.protocol.encoding.Errno.EINVAL;

import io.lazuli.bluestore.Bytes;
import io.lazuli.osd.classes.ClassMethod;
import io.lazuli.osd.classes.MethodContext;
import io.lazuli.osd.classes.ObjectClass;
import io.lazuli.osd.classes.Stored;
import io.lazuli.osd.object.Refusal;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.Collection;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;

/** Named references to an object, which is removed when the last is dropped. */
public final class RefcountClass implements ObjectClass {
  private static final Bytes XATTR = Bytes.of("refcount");

  /** The reference that an object is taken to have from its creation, if the caller says so. */
  private static final ByteString IMPLICIT = ByteString.EMPTY;

  /** Dropped tags are remembered, so that a repeated drop cannot take the implicit reference. */
  private record References(SortedSet<ByteString> held, SortedSet<ByteString> dropped) {
    static References of(Collection<ByteString> held) {
      return new References(new TreeSet<>(held), new TreeSet<>());
    }

    static References load(MethodContext object, boolean implicit) {
      Bytes stored = object.xattr(XATTR);
      if (stored == null) {
        return of(implicit ? List.of(IMPLICIT) : List.of());
      }
      return Stored.decode(stored, in -> in.versioned("references", 2, References::decode));
    }

    private static References decode(Decoder in, int version) {
      References references = of(in.map(Decoder::byteString, Decoder::bool).keySet());
      if (version >= 2) {
        references.dropped.addAll(in.list(Decoder::byteString));
      }
      return references;
    }

    void saveOrRemove(MethodContext object) {
      if (held.isEmpty()) {
        object.remove();
      } else {
        object.setXattr(XATTR, Stored.encode(out -> out.versioned(2, 1, this::encode)));
      }
    }

    private void encode(Encoder out) {
      out.list(held, (item, tag) -> item.byteString(tag).bool(true))
          .list(dropped, Encoder::byteString);
    }
  }

  public RefcountClass() {}

  @Override
  public String name() {
    return "refcount";
  }

  @Override
  public List<ClassMethod> methods() {
    return List.of(
        ClassMethod.updating("get", (object, in, out) -> take(object, Request.open(in))),
        ClassMethod.updating("put", (object, in, out) -> drop(object, Request.open(in))),
        ClassMethod.updating(
            "set",
            (object, in, out) ->
                References.of(Request.open(in).list(Decoder::byteString)).saveOrRemove(object)),
        ClassMethod.reading("read", RefcountClass::read));
  }

  private static void take(MethodContext object, Decoder in) {
    ByteString tag = in.byteString();
    References references = References.load(object, in.bool());
    references.held.add(tag);
    references.saveOrRemove(object);
  }

  private static void drop(MethodContext object, Decoder in) {
    ByteString tag = in.byteString();
    boolean implicit = in.bool();
    References references = References.load(object, implicit);
    Refusal.unless(!references.held.isEmpty(), EINVAL);
    if (references.dropped.add(tag)
        && (references.held.remove(tag) || (implicit && references.held.remove(IMPLICIT)))) {
      references.saveOrRemove(object);
    }
  }

  private static void read(MethodContext object, Decoder in, Encoder out) {
    References references = References.load(object, Request.open(in).bool());
    out.versioned(1, 1, reply -> reply.list(references.held, Encoder::byteString));
  }
}
