package io.lazuli.osd.classes;

import static io.lazuli.protocol.encoding.Errno.ENOENT;

import io.lazuli.bluestore.Bytes;
import io.lazuli.osd.object.Refusal;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityId;
import io.netty.buffer.ByteBuf;
import java.time.Instant;
import java.util.NavigableMap;
import java.util.OptionalLong;
import java.util.SortedMap;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * The object on which a method was called, with the request's earlier changes. Failures are {@link
 * ErrnoException}s with the errno of the same operation sent by a client.
 */
public interface MethodContext {
  EntityId caller();

  EntityAddress callerAddress();

  /** The primary's time of day. */
  Instant now();

  /** For names that must be unique; not for secrets. */
  RandomGenerator random();

  /** Gives the call a result other than zero. */
  void setResult(int positive);

  boolean exists();

  /** Zero if the object does not exist. */
  long size();

  /**
   * The newest snapshot known at the object's last write; empty if neither it nor a clone exists.
   */
  OptionalLong snapshotSequence();

  /** Returns the part of a range that lies within the object. */
  byte[] read(long offset, long length);

  /** As {@link #read}, but without a copy on the heap. Do not change, keep or release it. */
  ByteBuf view(long offset, long length);

  /** Null if the object has no such xattr; {@code ENOENT} if there is no object. */
  @Nullable Bytes xattr(Bytes name);

  SortedMap<Bytes, Bytes> xattrs();

  /** Null if there is no such key, or no object. */
  @Nullable Bytes omapGet(Bytes key);

  /**
   * Returns up to {@code limit} entries, from the key {@code from} on, whose keys have a prefix.
   */
  default NavigableMap<Bytes, Bytes> omapRange(Bytes prefix, Bytes from, int limit) {
    return omapRange(prefix, from, limit, Long.MAX_VALUE);
  }

  /** The same, but it also stops after the entry with which keys and values reach a size. */
  NavigableMap<Bytes, Bytes> omapRange(Bytes prefix, Bytes from, int limit, long maxBytes);

  Bytes omapHeader();

  /** Creates the object unless it exists. */
  void create();

  void remove();

  /** Writes the array, which must not be changed afterwards. */
  void write(long offset, byte[] data);

  /** Writes a part of the input or of a {@link #view}, without a copy. */
  void write(long offset, ByteBuf view);

  /** Replaces the object's data with the array, which must not be changed afterwards. */
  void writeFull(byte[] data);

  void truncate(long size);

  void setXattr(Bytes name, Bytes value);

  void removeXattr(Bytes name);

  void omapSet(Bytes key, Bytes value);

  void omapRemove(Bytes key);

  void omapSetHeader(Bytes header);

  default void requireExists() {
    Refusal.unless(exists(), ENOENT);
  }
}
