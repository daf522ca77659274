package io.lazuli.osd.classes.rbd;

import io.lazuli.osd.classes.MethodContext;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.time.Instant;
import java.util.Optional;

/** A snapshot's entry in its image's header. Change the fields, then {@link #save}. */
final class Snapshot {
  static final int UNPROTECTED = 0;
  static final int PROTECTED = 2;
  private static final int FORMAT = 8;

  final long id;
  ByteString name;
  Namespace namespace;
  long imageSize;
  int protection = UNPROTECTED;
  long flags;
  Instant created = Instant.EPOCH;
  int childCount;
  Optional<Long> parentOverlap = Optional.empty();

  /** Who owns a snapshot, with details whose form depends on that. */
  record Namespace(int kind, ByteString details) {
    static final int USER = 0;
    static final int TRASH = 2;
    static final Namespace OF_USER = new Namespace(USER, ByteString.EMPTY);

    static Namespace decode(Decoder in) {
      return in.versioned(
          "snapshot namespace",
          1,
          (body, version) ->
              new Namespace(body.u32(), ByteString.wrap(body.raw(body.remaining()))));
    }

    void encode(Encoder out) {
      out.versioned(1, 1, body -> body.u32(kind).raw(details.array()));
    }
  }

  Snapshot(long id, ByteString name, Namespace namespace) {
    this.id = id;
    this.name = name;
    this.namespace = namespace;
  }

  boolean isInTrash() {
    return namespace.kind == Namespace.TRASH;
  }

  /** Hides the snapshot under another name, and keeps the old one for display. */
  void moveToTrash(ByteString newName) {
    namespace =
        new Namespace(
            Namespace.TRASH,
            ByteString.wrap(Encoder.toBytes(out -> out.byteString(name).u32(namespace.kind))));
    name = newName;
  }

  void save(MethodContext object) {
    Header.SNAPSHOTS.at(id).set(object, this);
  }

  static Snapshot decode(Decoder in) {
    Decoder.Envelope envelope = in.begin("snapshot", FORMAT);
    Snapshot snapshot = new Snapshot(in.u64(), in.byteString(), Namespace.OF_USER);
    snapshot.imageSize = in.u64();
    snapshot.protection = in.u8();
    snapshot.flags = in.u64();
    snapshot.namespace = Namespace.decode(in);
    snapshot.created = in.time();
    snapshot.childCount = in.u32();
    snapshot.parentOverlap = in.optional(Decoder::u64);
    in.end(envelope);
    return snapshot;
  }

  void encode(Encoder out) {
    int mark = out.begin(FORMAT, FORMAT);
    namespace.encode(out.u64(id).byteString(name).u64(imageSize).u8(protection).u64(flags));
    out.time(created).u32(childCount).optional(parentOverlap, Encoder::u64).end(mark);
  }

  /** The form that clients are given. */
  void encodeInfo(Encoder out) {
    int mark = out.begin(1, 1);
    namespace.encode(out.u64(id));
    out.byteString(name).u64(imageSize).time(created).u32(childCount).end(mark);
  }
}
