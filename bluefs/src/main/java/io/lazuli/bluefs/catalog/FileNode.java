package io.lazuli.bluefs.catalog;

import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/** A file, whatever its name. Only {@link Catalog} changes what the journal knows of it. */
public final class FileNode {
  /** Random, so that it also serves as the generation that marks a log's records as its own. */
  public final long id;

  public final FileKind kind;

  /** Readers hold it shared. Moving contents takes it exclusively, so no read meets freed space. */
  public final ReadWriteLock placement = new ReentrantReadWriteLock();

  /** The size that readers see. For a log it is found by scanning; its layout includes framing. */
  public final AtomicLong size = new AtomicLong();

  volatile byte[] inline = new byte[0];
  volatile Layout layout = Layout.EMPTY;
  volatile Lifetime lifetime = Lifetime.SHORT;
  volatile boolean complete;

  FileNode(long id, FileKind kind) {
    this.id = id;
    this.kind = kind;
  }

  /** The first bytes of the file, which precede those of its layout. */
  public ByteBuffer inline() {
    return ByteBuffer.wrap(inline).asReadOnlyBuffer();
  }

  public Layout layout() {
    return layout;
  }

  public Lifetime lifetime() {
    return lifetime;
  }

  /** Whether this is a log whose whole layout is known to hold durable records. */
  public boolean isComplete() {
    return complete;
  }

  /** Does for a deleted log what {@link Edit.Trim} does for one that the journal still knows. */
  public void trimDeleted(long length) {
    layout = new Layout(layout.slice(0, length));
  }
}
