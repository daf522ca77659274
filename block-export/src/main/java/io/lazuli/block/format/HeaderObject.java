package io.lazuli.block.format;

import static io.lazuli.block.format.RbdClass.NO_INPUT;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.rados.Operation;
import io.lazuli.rados.Pool;
import io.lazuli.rados.Rados;
import io.lazuli.rados.data.OperationFlag;
import io.lazuli.rados.watch.Watcher;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The object that holds an image's header, its lock and its watchers. Every method blocks. */
public final class HeaderObject {
  public static final String LOCK_NAME = "rbd_lock";

  /** Marks the lock that clients pass among themselves, as against one that a user took. */
  public static final String LOCK_TAG = "internal";

  /** How long a broken lock's holder is blocklisted. If it returns later, its old writes land. */
  public static final Duration FENCE_TIME = Duration.ofDays(30);

  private static final long BOTH_MAP_FLAGS = 3;

  private final Pool pool;
  private final ImageRef image;
  private final @Nullable String lockCookie;

  public HeaderObject(Pool pool, String id) {
    this(pool, new ImageRef(pool.id(), pool.namespace(), id), null);
  }

  private HeaderObject(Pool pool, ImageRef image, @Nullable String lockCookie) {
    this.pool = pool;
    this.image = image;
    this.lockCookie = lockCookie;
  }

  /** The header of an image in any pool, with the time-out of the connection. */
  public static HeaderObject of(Rados rados, ImageRef image) {
    return new HeaderObject(rados.pool(image.pool()).withNamespace(image.namespace()), image.id());
  }

  /** The same, but every change fails unless this client holds the exclusive lock. */
  public HeaderObject guardedBy(String cookie) {
    return new HeaderObject(pool, image, cookie);
  }

  public Pool pool() {
    return pool;
  }

  public ImageRef image() {
    return image;
  }

  public String name() {
    return "rbd_header." + image.id();
  }

  public ImageHeader read() {
    return new HeaderReader(pool, image, name()).readHeader();
  }

  public List<Watcher> watchers() {
    return Rados.await(pool.query(name(), Operation::listWatchers));
  }

  public void create(long size, Layout layout, Set<Feature> features, long dataPool) {
    boolean apart = features.contains(Feature.DATA_POOL);
    String prefix = "rbd_data." + (apart ? pool.id() + "." : "") + image.id();
    Operation operation = new Operation().createExclusive();
    RbdClass.write(
        operation,
        "create",
        out ->
            out.u64(size)
                .u8(layout.order())
                .u64(Feature.toBits(features))
                .string(prefix)
                .u64(apart ? dataPool : -1));
    Rados.await(pool.execute(name(), operation));
    if (features.contains(Feature.STRIPING)) {
      change(
          "set_stripe_unit_count", out -> out.u64(layout.stripeUnit()).u64(layout.stripeCount()));
    }
  }

  public void remove() {
    Directory.removeIfPresent(pool, name());
  }

  /** A smaller size also cuts the overlap with the parent. */
  public void setSize(long size) {
    change("set_size", out -> out.u64(size));
  }

  public void invalidateObjectMap(long snapshot) {
    change("set_flags", out -> out.u64(BOTH_MAP_FLAGS).u64(BOTH_MAP_FLAGS).u64(snapshot));
  }

  public void addSnapshot(String name, long id) {
    change(
        "snapshot_add",
        out ->
            out.string(name).u64(id).versioned(1, 1, kind -> kind.u32(HeaderReader.USER_SNAPSHOT)));
  }

  public void renameSnapshot(long id, String name) {
    change("snapshot_rename", out -> out.u64(id).string(name));
  }

  /** Hides a snapshot from its users, after which it gets no more clones. */
  public void trashSnapshot(long id) {
    change("snapshot_trash_add", out -> out.u64(id));
  }

  public void removeSnapshot(long id) {
    change("snapshot_remove", out -> out.u64(id));
  }

  public void setProtection(long snapshot, Snapshot.Protection protection) {
    change("set_protection_status", out -> out.u64(snapshot).u8(protection.code));
  }

  public void attachParent(Parent parent, long overlap, int cloneFormat) {
    ImageRef other = parent.image();
    change(
        "parent_attach",
        out ->
            out.versioned(
                    1,
                    1,
                    spec ->
                        spec.u64(other.pool())
                            .string(other.namespace())
                            .string(other.id())
                            .u64(parent.snapshot()))
                .u64(overlap)
                .bool(false));
    if (cloneFormat == 2) {
      change(
          "op_features_set",
          out -> out.u64(HeaderReader.CLONE_CHILD).u64(HeaderReader.CLONE_CHILD));
    }
  }

  public void detachParent() {
    change("parent_detach", NO_INPUT);
  }

  public void attachChild(long snapshot, ImageRef child) {
    change("child_attach", out -> encodeChild(out.u64(snapshot), child));
  }

  public void detachChild(long snapshot, ImageRef child) {
    change("child_detach", out -> encodeChild(out.u64(snapshot), child));
  }

  /** The clones of format 2. */
  public List<ImageRef> children(Snapshot snapshot) {
    return snapshot.children() == 0
        ? List.of()
        : RbdClass.read(
            pool,
            name(),
            "children_list",
            out -> out.u64(snapshot.id()),
            in -> in.list(HeaderObject::decodeChild));
  }

  public SortedMap<String, String> metadata() {
    return RbdClass.readPages(pool, name(), "metadata_list", Decoder::string);
  }

  public void setMetadata(Map<String, String> entries) {
    change("metadata_set", out -> out.map(entries, Encoder::string, Encoder::string));
  }

  public void removeMetadata(String key) {
    change("metadata_remove", out -> out.string(key));
  }

  /** Allowed in a full pool, since shrinking and removing snapshots are the way out of one. */
  private void change(String method, Consumer<Encoder> input) {
    Operation operation = new Operation().with(OperationFlag.FULL_TRY).assertExists();
    if (lockCookie != null) {
      operation.assertLocked(LOCK_NAME, true, lockCookie, LOCK_TAG);
    }
    Rados.await(pool.execute(name(), RbdClass.write(operation, method, input)));
  }

  private static void encodeChild(Encoder out, ImageRef child) {
    out.versioned(
        2, 1, spec -> spec.u64(child.pool()).string(child.id()).string(child.namespace()));
  }

  private static ImageRef decodeChild(Decoder in) {
    return in.versioned(
        "child",
        2,
        (spec, version) -> {
          long pool = spec.u64();
          String id = spec.string();
          return new ImageRef(pool, version >= 2 ? spec.string() : "", id);
        });
  }
}
