package io.lazuli.block.image;

import io.lazuli.block.format.ImageHeader;
import io.lazuli.block.io.Allocation;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * An open image or snapshot. Thread-safe.
 *
 * <p>I/O is asynchronous and has no time limit: an OSD's failure shows as a pause. Requests that
 * are in flight together may take effect in any order. The first write takes the exclusive lock,
 * which is given to any client that asks and taken back when needed. Once it has been broken by
 * force, every write fails with ESHUTDOWN.
 *
 * <p>The other methods block. They stop this handle's I/O while they run.
 */
public final class Image implements AutoCloseable {
  /** How many objects or stripe units one step of a discard or an inquiry covers. */
  private static final int PIECES_AT_ONCE = 256;

  private final ImageSession session;

  Image(ImageSession session) {
    this.session = session;
  }

  /** The size when the header was last read. Never blocks. */
  public long size() {
    return session.view().reader().version().size();
  }

  public boolean isReadOnly() {
    return session.isReadOnly();
  }

  /** The header, with the changes that other clients have announced. */
  public ImageHeader header() {
    return session.freshView().header();
  }

  /** Exactly so many bytes, which the caller releases and must not change. */
  public CompletableFuture<ByteBuf> read(long offset, int length) {
    return session.run(false, view -> within(view, offset, length).reader().read(offset, length));
  }

  /** Takes the buffer over. The data is durable when the future completes. */
  public CompletableFuture<Void> write(long offset, ByteBuf data) {
    return session
        .run(
            true,
            view ->
                within(view, offset, data.readableBytes())
                    .writer()
                    .write(offset, data)
                    .thenApply(done -> true))
        .whenComplete((done, failure) -> data.release())
        .thenAccept(done -> {});
  }

  /** Makes a range read as zeros, durably, and frees its space. */
  public CompletableFuture<Void> discard(long offset, long length) {
    return session
        .run(true, view -> discardInSteps(within(view, offset, length), offset, length))
        .thenAccept(done -> {});
  }

  /** Completes when all writes started before have. No completed write needs it. */
  public CompletableFuture<Void> flush() {
    return session.drain().thenAccept(done -> {});
  }

  /** The data and holes from an offset on. They cover the start of the range, perhaps not all. */
  public CompletableFuture<List<Allocation>> allocation(long offset, long length) {
    return session.run(
        false,
        view ->
            within(view, offset, length)
                .reader()
                .allocation(offset, Math.min(length, stride(view))));
  }

  /** What is cut off is lost, but for what snapshots hold. */
  public void resize(long size, ProgressListener progress) {
    session.operate(view -> Resizer.resize(view, size, progress));
  }

  /** Copies in all that a clone reads from its parent, and lets go of the parent. */
  public void flatten(ProgressListener progress) {
    session.operate(view -> new Lineage(session.rados()).flatten(view, progress));
  }

  public void createSnapshot(String name) {
    Images.checkName("a snapshot", name);
    session.operate(view -> new Snapshotter(session).create(view, name));
  }

  /** One that has clones is only hidden, until the last of them goes. */
  public void removeSnapshot(String name) {
    session.operate(
        view -> new Snapshotter(session).remove(view, Snapshotter.named(view.header(), name)));
  }

  public void renameSnapshot(String name, String newName) {
    Images.checkName("a snapshot", newName);
    session.operate(view -> new Snapshotter(session).rename(view, name, newName));
  }

  /** Keeps a snapshot from being removed. */
  public void protectSnapshot(String name) {
    session.operate(view -> new Snapshotter(session).protect(view, name));
  }

  public void unprotectSnapshot(String name) {
    session.operate(view -> new Snapshotter(session).unprotect(view, name));
  }

  /** Gives the image the size and contents of a snapshot. */
  public void rollback(String name, ProgressListener progress) {
    session.operate(view -> new Snapshotter(session).rollback(view, name, progress));
  }

  public void setMetadata(String key, String value) {
    session.operate(view -> view.object().setMetadata(Map.of(key, value)));
  }

  public void removeMetadata(String key) {
    session.operate(
        view -> {
          if (!view.object().metadata().containsKey(key)) {
            throw RadosException.of(Errno.ENOENT, "the image has no metadata key '" + key + "'");
          }
          view.object().removeMetadata(key);
        });
  }

  /** Waits for the I/O in flight, and gives up the lock. */
  @Override
  public void close() {
    session.close();
  }

  private static CompletableFuture<Boolean> discardInSteps(View view, long offset, long length) {
    long now = Math.min(length, stride(view) - offset % stride(view));
    CompletableFuture<?> first = view.writer().discard(offset, now);
    // On another thread, since steps with nothing to do would otherwise nest without bound.
    return now == length
        ? first.thenApply(done -> true)
        : first.thenComposeAsync(done -> discardInSteps(view, offset + now, length - now));
  }

  private static long stride(View view) {
    var layout = view.header().layout();
    return (long) PIECES_AT_ONCE
        * (layout.stripeCount() == 1 ? layout.objectBytes() : layout.stripeUnit());
  }

  private static View within(View view, long offset, long length) {
    long size = view.reader().version().size();
    if (offset < 0 || length < 0 || length > size - offset) {
      throw RadosException.of(
          Errno.EINVAL, length + " bytes at " + offset + " lie outside the image's " + size);
    }
    return view;
  }
}
