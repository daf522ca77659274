package io.lazuli.rados;

import io.lazuli.rados.data.AccessHint;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.data.ChecksumType;
import io.lazuli.rados.data.Comparison;
import io.lazuli.rados.data.Extent;
import io.lazuli.rados.data.ObjectStat;
import io.lazuli.rados.data.OmapPage;
import io.lazuli.rados.data.OperationFlag;
import io.lazuli.rados.data.SparseData;
import io.lazuli.rados.internal.step.ClassSteps;
import io.lazuli.rados.internal.step.DataSteps;
import io.lazuli.rados.internal.step.MetadataSteps;
import io.lazuli.rados.internal.step.Request;
import io.lazuli.rados.internal.step.Scope;
import io.lazuli.rados.internal.step.Step;
import io.lazuli.rados.internal.step.WatchSteps;
import io.lazuli.rados.lock.LockRequest;
import io.lazuli.rados.snapshot.ObjectClone;
import io.lazuli.rados.watch.Watcher;
import io.netty.buffer.ByteBuf;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/**
 * Steps on one object that happen in order and atomically: if one fails, none takes effect. Steps
 * that change or guard return this builder; steps that read return an {@link Output}.
 *
 * <p>An operation is built by one thread and {@linkplain Pool#execute executed} once. It takes over
 * the reference to each {@link ByteBuf} that it is given, whose contents must then stay unchanged.
 * In an operation that writes, Ceph lets each output have 32 bytes at most.
 */
public final class Operation {
  private final List<Step<?>> steps = new ArrayList<>(4);
  private final Set<OperationFlag> flags = EnumSet.noneOf(OperationFlag.class);
  private @Nullable Instant modified;
  private boolean spent;

  /** An operation with no steps yet. */
  public Operation() {}

  /** Sets an option for the whole operation. */
  public Operation with(OperationFlag flag) {
    flags.add(flag);
    return this;
  }

  /** Records this as the object's time of change, in place of the present. */
  public Operation modifiedAt(Instant time) {
    modified = time;
    return this;
  }

  /** Lets the operation go on if the step added last fails. */
  public Operation mayFail() {
    if (steps.isEmpty()) {
      throw new IllegalStateException("mayFail applies to the step before it, and there is none");
    }
    steps.get(steps.size() - 1).allowFailure();
    return this;
  }

  /** Releases the buffers of an operation that will not be executed after all. */
  public void discard() {
    if (!spent) {
      spent = true;
      steps.forEach(Step::releaseInput);
    }
  }

  /** Fails with ENOENT unless the object exists. */
  public Operation assertExists() {
    return add(DataSteps.assertExists());
  }

  /** Fails with ERANGE if the object's version is newer than this, and EOVERFLOW if older. */
  public Operation assertVersion(long version) {
    return add(DataSteps.assertVersion(version));
  }

  /** Fails unless the object has these bytes at the offset. Past its end it counts as zeros. */
  public Operation assertData(long offset, Bytes expected) {
    return add(DataSteps.compare(offset, expected));
  }

  /** Fails with ECANCELED unless {@code value} compares so with the xattr, as text. */
  public Operation assertXattr(String name, Comparison comparison, Bytes value) {
    return add(MetadataSteps.compareXattr(name, comparison, value));
  }

  /** Fails with ECANCELED unless {@code value} compares so with the xattr's decimal number. */
  public Operation assertXattr(String name, Comparison comparison, long value) {
    return add(MetadataSteps.compareXattr(name, comparison, value));
  }

  /**
   * Fails with ECANCELED unless the key's value, empty if it has none, is EQUAL to, LESS or GREATER
   * than {@code value}. Bytes count as signed, as in Ceph on x86.
   */
  public Operation assertOmap(Bytes key, Comparison comparison, Bytes value) {
    return add(MetadataSteps.compareOmap(key, comparison, value));
  }

  /** Fails with EBUSY unless this client holds the lock in this way. */
  public Operation assertLocked(String name, boolean exclusive, String cookie, String tag) {
    return add(ClassSteps.assertLocked(name, exclusive, cookie, tag));
  }

  /** Takes an {@linkplain Locks advisory lock}, or fails with EBUSY. It creates the object. */
  public Operation lock(LockRequest request) {
    return add(ClassSteps.lock(request));
  }

  /** Gives up this client's hold on a lock, or fails with ENOENT. */
  public Operation unlock(String name, String cookie) {
    return add(ClassSteps.unlock(name, cookie));
  }

  /** Creates the object, empty, unless it exists. */
  public Operation create() {
    return add(DataSteps.create(false));
  }

  /** Creates the object, and fails with EEXIST if it exists. */
  public Operation createExclusive() {
    return add(DataSteps.create(true));
  }

  /** Writes at an offset. An object holds 128 MiB at most; beyond that the answer is EFBIG. */
  public Operation write(long offset, Bytes data) {
    return write(offset, data.asBuffer());
  }

  /** Writes at an offset, without copying. */
  public Operation write(long offset, ByteBuf data) {
    return add(DataSteps.write(offset, data));
  }

  /** Replaces the data. Xattrs and omap stay. */
  public Operation writeFull(Bytes data) {
    return writeFull(data.asBuffer());
  }

  /** Replaces the data, without copying. */
  public Operation writeFull(ByteBuf data) {
    return add(DataSteps.writeFull(data));
  }

  /** Adds data at the end. */
  public Operation append(Bytes data) {
    return append(data.asBuffer());
  }

  /** Adds data at the end, without copying. */
  public Operation append(ByteBuf data) {
    return add(DataSteps.append(data));
  }

  /** Fills a range, whose length is a multiple of the pattern's, with the pattern. */
  public Operation writeSame(long offset, long length, Bytes pattern) {
    return add(DataSteps.writeSame(offset, length, pattern));
  }

  /** Makes a range read as zeros, and frees its space. The size stays. */
  public Operation zero(long offset, long length) {
    return add(DataSteps.zero(offset, length));
  }

  /** Cuts the object, or extends it with zeros. */
  public Operation truncate(long size) {
    return add(DataSteps.truncate(size));
  }

  /** Removes the object. Snapshots keep what they saw. */
  public Operation remove() {
    return add(DataSteps.remove());
  }

  /** Makes the object what it was at a snapshot. */
  public Operation rollback(long snapshot) {
    return add(DataSteps.rollback(snapshot));
  }

  /** Replaces data, xattrs and omap with another object's. The OSDs do the copying. */
  public Operation copyFrom(Pool pool, String object) {
    return add(DataSteps.copyFrom(pool.scope(), object));
  }

  /** Tells the OSD how the object will be used. It creates the object if need be. */
  public Operation allocationHint(long objectSize, long writeSize, Set<AccessHint> hints) {
    return add(DataSteps.allocationHint(objectSize, writeSize, hints));
  }

  /** The size and the time of change. */
  public Output<ObjectStat> stat() {
    return output(DataSteps.stat());
  }

  /** All data. */
  public Output<Bytes> readAll() {
    return output(DataSteps.readAll());
  }

  /** A range, or as much of it as the object has. */
  public Output<Bytes> read(long offset, int length) {
    return output(DataSteps.read(offset, length));
  }

  /** A range, without copying. If the operation succeeds, the caller releases the buffer. */
  public Output<ByteBuf> readBuffer(long offset, int length) {
    return output(DataSteps.readBuffer(offset, length));
  }

  /** A range without its holes, and without copying. The caller closes the result. */
  public Output<SparseData> readSparse(long offset, int length) {
    return output(DataSteps.readSparse(offset, length));
  }

  /** The parts of a range that are not holes. Ceph refuses this in erasure-coded pools. */
  public Output<List<Extent>> mapExtents(long offset, long length) {
    return output(DataSteps.mapExtents(offset, length));
  }

  /** One checksum for each chunk of a range; a chunk size of 0 gives one for all of it. */
  public Output<List<Long>> checksum(
      ChecksumType type, long seed, long offset, long length, int chunkSize) {
    return output(DataSteps.checksum(type, seed, offset, length, chunkSize));
  }

  /** Sets an extended attribute. */
  public Operation setXattr(String name, Bytes value) {
    return add(MetadataSteps.setXattr(name, value));
  }

  /** Removes an extended attribute. */
  public Operation removeXattr(String name) {
    return add(MetadataSteps.removeXattr(name));
  }

  /** An extended attribute. A missing one fails with ENODATA. */
  public Output<Bytes> getXattr(String name) {
    return output(MetadataSteps.getXattr(name));
  }

  /** All extended attributes. */
  public Output<SortedMap<String, Bytes>> getXattrs() {
    return output(MetadataSteps.getXattrs());
  }

  /** Sets keys of the object's omap, its sorted map. */
  public Operation setOmap(Map<Bytes, Bytes> entries) {
    return add(MetadataSteps.setOmap(entries));
  }

  /** Removes omap keys; missing ones do no harm. */
  public Operation removeOmap(Collection<Bytes> keys) {
    return add(MetadataSteps.removeOmap(keys));
  }

  /** Removes the omap keys from {@code first} up to, but without, {@code end}. */
  public Operation removeOmapRange(Bytes first, Bytes end) {
    return add(MetadataSteps.removeOmapRange(first, end));
  }

  /** Removes all omap keys and the header. */
  public Operation clearOmap() {
    return add(MetadataSteps.clearOmap());
  }

  /** Sets the one value that an omap has beside its keys. */
  public Operation setOmapHeader(Bytes header) {
    return add(MetadataSteps.setOmapHeader(header));
  }

  /** The omap's header. */
  public Output<Bytes> getOmapHeader() {
    return output(MetadataSteps.getOmapHeader());
  }

  /** Those of these omap keys that exist, with their values. */
  public Output<SortedMap<Bytes, Bytes>> getOmap(Collection<Bytes> keys) {
    return output(MetadataSteps.getOmap(keys));
  }

  /** The first omap entries whose keys come after {@code after} and start with {@code prefix}. */
  public Output<OmapPage<SortedMap<Bytes, Bytes>>> listOmap(Bytes after, Bytes prefix, int limit) {
    return output(MetadataSteps.listOmap(after, prefix, limit));
  }

  /** The first omap keys after {@code after}. */
  public Output<OmapPage<List<Bytes>>> listOmapKeys(Bytes after, int limit) {
    return output(MetadataSteps.listOmapKeys(after, limit));
  }

  /** Calls a method of an object class that only reads. */
  public Output<Bytes> callRead(String className, String method, Bytes input) {
    return output(ClassSteps.call(className, method, input.asBuffer(), false));
  }

  /** Calls a method of an object class that may write, and ignores its output. */
  public Operation callWrite(String className, String method, Bytes input) {
    return add(ClassSteps.call(className, method, input.asBuffer(), true).withoutOutput());
  }

  /** Calls a method that may write, for its output. A resent call gets its first output again. */
  public Output<Bytes> callWriteReturning(String className, String method, Bytes input) {
    return output(ClassSteps.call(className, method, input.asBuffer(), true));
  }

  /** The watches on the object. */
  public Output<List<Watcher>> listWatchers() {
    return output(WatchSteps.listWatchers());
  }

  /** The object's stored states, oldest first. It cannot share an operation with other steps. */
  public Output<List<ObjectClone>> listClones() {
    return output(DataSteps.listClones());
  }

  Request toRequest(Scope scope, String object) {
    requireUnspent();
    if (steps.isEmpty()) {
      throw new IllegalStateException("an operation needs at least one step");
    }
    spent = true;
    return Request.forObject(scope, object, steps, flags, modified);
  }

  Operation add(Step<?> step) {
    if (spent) {
      step.releaseInput();
    }
    requireUnspent();
    steps.add(step);
    return this;
  }

  <T> Output<T> output(Step<T> step) {
    add(step);
    return new Output<>(step);
  }

  private void requireUnspent() {
    if (spent) {
      throw new IllegalStateException("this operation has been executed or discarded");
    }
  }
}
