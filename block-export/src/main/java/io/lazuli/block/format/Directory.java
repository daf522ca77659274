package io.lazuli.block.format;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.rados.Operation;
import io.lazuli.rados.Pool;
import io.lazuli.rados.Rados;
import io.lazuli.rados.data.OperationFlag;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The names of a namespace's images, and its list of clones of format 1. Every method blocks. */
public final class Directory {
  private static final String IMAGES = "rbd_directory";
  private static final String CHILDREN = "rbd_children";
  private static final int READY = 0;

  private final Pool pool;

  public Directory(Pool pool) {
    this.pool = pool;
  }

  /** The images' ids by name. */
  public SortedMap<String, String> list() {
    return RbdClass.readPages(pool, IMAGES, "dir_list", Decoder::string);
  }

  public Optional<String> idOf(String name) {
    return ifPresent(
        () -> RbdClass.read(pool, idObject(name), "get_id", RbdClass.NO_INPUT, Decoder::string));
  }

  /** Empty for an image in the trash. */
  public Optional<String> nameOf(String id) {
    return ifPresent(
        () -> RbdClass.read(pool, IMAGES, "dir_get_name", out -> out.string(id), Decoder::string));
  }

  /** Claims a name; EEXIST if it is taken. */
  public void add(String name, String id) {
    Operation entry = new Operation();
    if (!pool.namespace().isEmpty()) {
      RbdClass.write(entry.assertExists(), "dir_state_assert", out -> out.u8(READY));
    }
    claim(name, id);
    try {
      Rados.await(
          pool.execute(
              IMAGES, RbdClass.write(entry, "dir_add_image", out -> out.string(name).string(id))));
    } catch (RadosException e) {
      removeIfPresent(pool, idObject(name));
      throw e instanceof RadosException.NotFound
          ? RadosException.of(Errno.ENOENT, "namespace '" + pool.namespace() + "' does not exist")
          : e;
    }
  }

  public void rename(String name, String newName, String id) {
    claim(newName, id);
    change(IMAGES, "dir_rename_image", out -> out.string(name).string(newName).string(id));
    removeIfPresent(pool, idObject(name));
  }

  /** The name is let go last, so that an interrupted removal can be repeated. */
  public void remove(String name, String id) {
    ifPresent(() -> change(IMAGES, "dir_remove_image", out -> out.string(name).string(id)));
    removeIfPresent(pool, idObject(name));
  }

  /** Frees a name that the list does not hold. */
  public void unclaim(String name) {
    removeIfPresent(pool, idObject(name));
  }

  public void addChild(Parent parent, String childId) {
    change(CHILDREN, "add_child", out -> encode(out, parent).string(childId));
  }

  public void removeChild(Parent parent, String childId) {
    change(CHILDREN, "remove_child", out -> encode(out, parent).string(childId));
  }

  public List<String> children(Parent parent) {
    return ifPresent(
            () ->
                RbdClass.read(
                    pool,
                    CHILDREN,
                    "get_children",
                    out -> encode(out, parent),
                    in -> in.list(Decoder::string)))
        .orElse(List.of());
  }

  static void removeIfPresent(Pool pool, String object) {
    ifPresent(
        () ->
            Rados.await(
                pool.execute(object, new Operation().remove().with(OperationFlag.FULL_TRY))));
  }

  private void claim(String name, String id) {
    Operation operation = new Operation().with(OperationFlag.FULL_TRY).createExclusive();
    try {
      Rados.await(
          pool.execute(idObject(name), RbdClass.write(operation, "set_id", out -> out.string(id))));
    } catch (RadosException.AlreadyExists e) {
      throw RadosException.of(Errno.EEXIST, "image '" + name + "' exists already");
    }
  }

  private long change(String object, String method, Consumer<Encoder> input) {
    return Rados.await(
        pool.execute(
            object, RbdClass.write(new Operation().with(OperationFlag.FULL_TRY), method, input)));
  }

  private static <T> Optional<T> ifPresent(Supplier<T> request) {
    try {
      return Optional.of(request.get());
    } catch (RadosException.NotFound e) {
      return Optional.empty();
    }
  }

  private static Encoder encode(Encoder out, Parent parent) {
    return out.u64(parent.image().pool()).string(parent.image().id()).u64(parent.snapshot());
  }

  private static String idObject(String name) {
    return "rbd_id." + name;
  }
}
