package io.lazuli.osd.classes.rbd;

import static io.lazuli.osd.classes.ClassMethod.reading;
import static io.lazuli.osd.classes.ClassMethod.updating;
import static io.lazuli.protocol.encoding.Errno.EBADF;
import static io.lazuli.protocol.encoding.Errno.EBUSY;
import static io.lazuli.protocol.encoding.Errno.EEXIST;
import static io.lazuli.protocol.encoding.Errno.EINVAL;
import static io.lazuli.protocol.encoding.Errno.ENOENT;
import static io.lazuli.protocol.encoding.Errno.ESTALE;

import io.lazuli.bluestore.Bytes;
import io.lazuli.osd.classes.ClassMethod;
import io.lazuli.osd.classes.MethodContext;
import io.lazuli.osd.classes.Stored;
import io.lazuli.osd.object.Refusal;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.List;

/** Names: a pool's directory of images, each image's id object, and the list of namespaces. */
final class DirectoryMethods {
  private static final Table<ByteString> ID_OF_NAME = Table.ofStrings("name_");
  private static final Table<ByteString> NAME_OF_ID = Table.ofStrings("id_");
  private static final Table<ByteString> NAMESPACES = Table.ofRawValues("name_");
  private static final Key<Integer> STATE = new Key<>(Bytes.of("state"), Decoder::u8, Encoder::u8);
  private static final int READY = 0;
  private static final int CLOSED_TO_NEW_IMAGES = 1;

  private DirectoryMethods() {}

  static List<ClassMethod> all() {
    return List.of(
        reading("get_id", DirectoryMethods::getId),
        updating("set_id", (object, in, out) -> setId(object, in.byteString())),
        reading(
            "dir_get_id",
            (object, in, out) -> out.byteString(ID_OF_NAME.at(in.byteString()).get(object))),
        reading(
            "dir_get_name",
            (object, in, out) -> out.byteString(NAME_OF_ID.at(in.byteString()).get(object))),
        reading(
            "dir_list",
            (object, in, out) ->
                out.map(
                    ID_OF_NAME.page(object, in.byteString(), in.u64()),
                    Encoder::byteString,
                    Encoder::byteString)),
        updating(
            "dir_add_image", (object, in, out) -> add(object, in.byteString(), in.byteString())),
        updating(
            "dir_remove_image",
            (object, in, out) -> remove(object, in.byteString(), in.byteString())),
        updating(
            "dir_rename_image",
            (object, in, out) -> rename(object, in.byteString(), in.byteString(), in.byteString())),
        reading(
            "dir_state_assert",
            (object, in, out) -> Refusal.unless(in.u8() == STATE.get(object), ENOENT)),
        updating("dir_state_set", (object, in, out) -> setState(object, in.u8())),
        updating(
            "namespace_add",
            (object, in, out) -> addNamespace(object, NAMESPACES.at(in.byteString()))),
        updating(
            "namespace_remove",
            (object, in, out) -> removeNamespace(object, NAMESPACES.at(in.byteString()))),
        reading(
            "namespace_list",
            (object, in, out) ->
                out.list(
                    NAMESPACES.page(object, in.byteString(), in.u64()).keySet(),
                    Encoder::byteString)));
  }

  /** An image's id becomes part of object names, so it has only letters and digits. */
  static void checkId(ByteString id) {
    Refusal.unless(id.text().matches("[A-Za-z0-9]+"), EINVAL);
  }

  private static void getId(MethodContext object, Decoder in, Encoder out) {
    Refusal.unless(object.size() > 0, ENOENT);
    out.byteString(Stored.decode(Bytes.wrap(object.read(0, object.size())), Decoder::byteString));
  }

  private static void setId(MethodContext object, ByteString id) {
    object.requireExists();
    checkId(id);
    Refusal.unless(object.size() == 0, EEXIST);
    object.write(0, Encoder.toBytes(out -> out.byteString(id)));
  }

  private static void add(MethodContext object, ByteString name, ByteString id) {
    Refusal.unless(!name.isEmpty(), EINVAL);
    checkId(id);
    Refusal.unless(!ID_OF_NAME.at(name).isSet(object), EEXIST);
    Refusal.unless(!NAME_OF_ID.at(id).isSet(object), EBADF);
    ID_OF_NAME.at(name).set(object, id);
    NAME_OF_ID.at(id).set(object, name);
  }

  private static void remove(MethodContext object, ByteString name, ByteString id) {
    ByteString storedId = ID_OF_NAME.at(name).get(object);
    ByteString storedName = NAME_OF_ID.at(id).get(object);
    Refusal.unless(storedId.equals(id) && storedName.equals(name), ESTALE);
    ID_OF_NAME.at(name).remove(object);
    NAME_OF_ID.at(id).remove(object);
  }

  private static void rename(MethodContext object, ByteString from, ByteString to, ByteString id) {
    remove(object, from, id);
    Refusal.unless(!to.equals(from), EEXIST);
    add(object, to, id);
  }

  private static void setState(MethodContext object, int state) {
    if (state == CLOSED_TO_NEW_IMAGES) {
      object.requireExists();
      Refusal.unless(ID_OF_NAME.page(object, ByteString.EMPTY, 1).isEmpty(), EBUSY);
    } else {
      Refusal.unless(state == READY, EINVAL);
    }
    STATE.set(object, state);
  }

  private static void addNamespace(MethodContext object, Key<ByteString> namespace) {
    Refusal.unless(!namespace.isSet(object), EEXIST);
    namespace.set(object, ByteString.EMPTY);
  }

  private static void removeNamespace(MethodContext object, Key<ByteString> namespace) {
    Refusal.unless(namespace.isSet(object), ENOENT);
    namespace.remove(object);
  }
}
