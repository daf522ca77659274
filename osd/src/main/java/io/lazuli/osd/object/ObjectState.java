package io.lazuli.osd.object;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectStat;
import io.lazuli.bluestore.StoreException;
import java.time.Instant;
import java.util.List;

/**
 * What the OSD records with each head and clone.
 *
 * @param size the logical size, whatever a shard holds
 * @param version on a head, the last change to it or to any of its clones; on a clone, its making
 * @param userVersion the version that clients see; watches and trimming leave it alone
 * @param whiteout the head was deleted and stays only to record its clones
 * @param snapSet empty on a clone
 * @param watchers in the order of their keys; empty on a clone
 */
public record ObjectState(
    long size,
    WriteVersion version,
    long userVersion,
    Instant mtime,
    boolean whiteout,
    SnapSet snapSet,
    List<Watcher> watchers) {

  /** The stored attribute that holds the encoded state. No client's xattr can have this name. */
  public static final Bytes ATTRIBUTE = Bytes.of(".");

  /**
   * The state of a stored object.
   *
   * @throws StoreException {@code DAMAGED} if it has none, or one that cannot be read
   */
  public static ObjectState of(ObjectStat stored) {
    Bytes encoded = stored.attributes().get(ATTRIBUTE);
    if (encoded == null) {
      throw new StoreException(StoreException.Reason.DAMAGED, "the object has no state attribute");
    }
    return decode(encoded);
  }

  public static ObjectState decode(Bytes encoded) {
    return ObjectStateCodec.decode(encoded);
  }

  public Bytes encode() {
    return ObjectStateCodec.encode(this);
  }

  /** This head after housekeeping that clients do not count as a write. */
  public ObjectState restamped(WriteVersion at, SnapSet newSnapSet, List<Watcher> newWatchers) {
    return new ObjectState(size, at, userVersion, mtime, whiteout, newSnapSet, newWatchers);
  }
}
