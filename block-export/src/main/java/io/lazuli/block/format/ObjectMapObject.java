package io.lazuli.block.format;

import static io.lazuli.block.format.HeaderObject.LOCK_NAME;
import static io.lazuli.rados.Rados.await;

import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.rados.Operation;
import io.lazuli.rados.Pool;
import io.lazuli.rados.data.OperationFlag;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.rados.lock.LockInfo;
import io.lazuli.rados.lock.LockRequest;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * The stored object map of one version of an image. That of the present state has a lock of its
 * own, which the holder of the image's lock takes and every change asserts.
 */
public final class ObjectMapObject {
  public static final long MAX_OBJECTS = 1 << 25;

  private final Pool pool;
  private final String name;
  private final boolean isHead;

  public ObjectMapObject(HeaderObject header, long snapshot) {
    this.pool = header.pool();
    this.isHead = snapshot == ImageVersion.HEAD;
    this.name =
        "rbd_object_map."
            + header.image().id()
            + (isHead ? "" : "." + HexFormat.of().toHexDigits(snapshot));
  }

  public void create(long objects) {
    Operation operation = new Operation().createExclusive();
    await(
        pool.execute(
            name,
            RbdClass.write(
                operation,
                "object_map_resize",
                out -> out.u64(objects).u8(ObjectState.ABSENT.code))));
  }

  /** Empty if the map is missing, damaged or shorter than this. */
  public Optional<ObjectStates> load(long objects) {
    try {
      return Optional.of(
              RbdClass.read(pool, name, "object_map_load", RbdClass.NO_INPUT, ObjectStates::decode))
          .filter(states -> states.count() >= objects);
    } catch (RadosException e) {
      if (e.errno() == Errno.ENOENT || e.errno() == Errno.EINVAL || e.errno() == Errno.EBADMSG) {
        return Optional.empty();
      }
      throw e;
    }
  }

  /** Takes the map's lock from whoever held the image's before. */
  public void lock() {
    LockRequest lock = LockRequest.exclusive(LOCK_NAME, "").renewing();
    try {
      await(pool.locks().acquire(name, lock));
    } catch (RadosException.Busy e) {
      for (LockInfo.Holder holder : await(pool.locks().info(name, LOCK_NAME)).holders()) {
        await(pool.locks().breakLock(name, LOCK_NAME, holder.client(), holder.cookie()));
      }
      await(pool.locks().acquire(name, lock));
    }
  }

  public CompletableFuture<Long> unlock() {
    return pool.locks().release(name, LOCK_NAME, "");
  }

  /**
   * Sets the objects from {@code first} up to {@code end}. Part of I/O, so it has no time limit.
   */
  public CompletableFuture<Long> update(long first, long end, ObjectState state) {
    Operation operation = guarded();
    if (state != ObjectState.DIRTY) {
      operation.with(OperationFlag.FULL_TRY);
    }
    return pool.withTimeout(Duration.ZERO)
        .execute(
            name,
            RbdClass.write(
                operation,
                "object_map_update",
                out -> out.u64(first).u64(end).u8(state.code).bool(false)));
  }

  /** What is cut off must be absent. */
  public void resize(long objects) {
    change("object_map_resize", out -> out.u64(objects).u8(ObjectState.ABSENT.code));
  }

  public void save(ObjectStates states) {
    change("object_map_save", states::encode);
  }

  /** Marks every object that exists as unchanged since the snapshot just taken. */
  public void markClean() {
    change("object_map_snap_add", RbdClass.NO_INPUT);
  }

  /** Takes over the changes of the snapshot before this version, which is being removed. */
  public void absorb(ObjectStates removed) {
    change("object_map_snap_remove", removed::encode);
  }

  public void remove() {
    Directory.removeIfPresent(pool, name);
  }

  private void change(String method, Consumer<Encoder> input) {
    await(
        pool.execute(name, RbdClass.write(guarded().with(OperationFlag.FULL_TRY), method, input)));
  }

  private Operation guarded() {
    return isHead ? new Operation().assertLocked(LOCK_NAME, true, "", "") : new Operation();
  }
}
