package io.lazuli.osd.classes.rbd;

import static io.lazuli.osd.classes.ClassMethod.reading;
import static io.lazuli.osd.classes.ClassMethod.updating;
import static io.lazuli.protocol.encoding.Errno.EEXIST;
import static io.lazuli.protocol.encoding.Errno.ENOENT;
import static io.lazuli.protocol.encoding.Errno.ESTALE;

import io.lazuli.osd.classes.ClassMethod;
import io.lazuli.osd.classes.MethodContext;
import io.lazuli.osd.object.Refusal;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.time.Instant;
import java.util.List;

/** A pool's list of images that are deleted but can be restored, or are being removed. */
final class TrashMethods {
  private static final Table<Entry> ENTRIES = new Table<>("id_", Entry::decode, Entry::encode);

  private record Entry(int source, ByteString name, Instant deleted, Instant keptUntil, int state) {
    static Entry decode(Decoder in) {
      return in.versioned(
          "trash entry",
          2,
          (body, version) ->
              new Entry(
                  body.u8(),
                  body.byteString(),
                  body.time(),
                  body.time(),
                  version >= 2 ? body.u8() : 0));
    }

    static void encode(Encoder out, Entry entry) {
      out.versioned(
          2,
          1,
          body ->
              body.u8(entry.source)
                  .byteString(entry.name)
                  .time(entry.deleted)
                  .time(entry.keptUntil)
                  .u8(entry.state));
    }
  }

  private TrashMethods() {}

  static List<ClassMethod> all() {
    return List.of(
        updating("trash_add", (object, in, out) -> add(object, in.byteString(), Entry.decode(in))),
        updating("trash_remove", (object, in, out) -> remove(object, ENTRIES.at(in.byteString()))),
        reading(
            "trash_get",
            (object, in, out) -> Entry.encode(out, ENTRIES.at(in.byteString()).get(object))),
        reading(
            "trash_list",
            (object, in, out) ->
                out.map(
                    ENTRIES.page(object, in.byteString(), in.u64()),
                    Encoder::byteString,
                    Entry::encode)),
        updating(
            "trash_state_set",
            (object, in, out) -> setState(object, ENTRIES.at(in.byteString()), in.u8(), in.u8())));
  }

  private static void add(MethodContext object, ByteString id, Entry entry) {
    DirectoryMethods.checkId(id);
    Refusal.unless(!ENTRIES.at(id).isSet(object), EEXIST);
    ENTRIES.at(id).set(object, entry);
  }

  private static void remove(MethodContext object, Key<Entry> key) {
    Refusal.unless(key.isSet(object), ENOENT);
    key.remove(object);
  }

  private static void setState(MethodContext object, Key<Entry> key, int state, int expected) {
    Entry entry = key.get(object);
    if (entry.state == expected) {
      key.set(object, new Entry(entry.source, entry.name, entry.deleted, entry.keptUntil, state));
    } else {
      Refusal.unless(entry.state == state, ESTALE);
    }
  }
}
