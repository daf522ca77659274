package io.lazuli.osd.clients;

import io.lazuli.osd.classes.ObjectClasses;
import io.lazuli.osd.ops.RequestClass;
import io.lazuli.osd.ops.copy.CopySource;
import io.lazuli.protocol.caps.OsdCaps;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.messenger.Peer;
import io.lazuli.protocol.op.ObjectLocator;
import io.lazuli.protocol.op.OpTarget;
import io.lazuli.protocol.op.OsdOpRequest;
import java.util.List;

/** Decides whether a request is well formed, and its sender entitled to it. */
final class Admission {
  /** What a request is charged for its own objects and its log entry. */
  static final long REQUEST_OVERHEAD_BYTES = 8 << 10;

  /** For a decoded step and its result, which are on the heap. */
  private static final long STEP_BYTES = 512;

  private static final long SNAPSHOT_BYTES = 128;

  private Admission() {}

  /** What the parts of a request that were decoded on arrival are charged. */
  static long decodedBytes(OsdOpRequest request) {
    return request.ops().size() * STEP_BYTES
        + request.snapContext().snapshots().size() * SNAPSHOT_BYTES;
  }

  /**
   * Returns what the request does.
   *
   * @param pool the pool of the request's PG
   * @throws ErrnoException with the refusal
   */
  static RequestClass check(
      OsdOpRequest request, Peer peer, Pool pool, OsdMap map, ObjectClasses classes) {
    if (isFenced(peer, map)) {
      throw new ErrnoException(Errno.EBLOCKLISTED, "the client is blocklisted");
    }
    OpTarget target = request.target();
    if (target.locator().pool() != pool.id()) {
      throw new ErrnoException(Errno.EINVAL, "the request names two pools");
    }
    RequestClass kind = RequestClass.of(request, classes);
    OsdCaps caps = peer.caps().osd();
    if (!caps.allowsEverything() && !allows(caps, kind, target, pool, map)) {
      throw new ErrnoException(Errno.EPERM, "the key's capabilities do not allow the request");
    }
    return kind;
  }

  /** An entry for a whole host does not stop the OSDs on it from reading for each other. */
  static boolean isFenced(Peer peer, OsdMap map) {
    return !peer.isOsd() && map.isBlocklisted(peer.address());
  }

  private static boolean allows(
      OsdCaps caps, RequestClass kind, OpTarget target, Pool pool, OsdMap map) {
    // A listing shows every name, so it must not pass for a read of the one name that it carries.
    ByteString name = kind.isListing() ? ByteString.EMPTY : target.name();
    if (!caps.allows(
        object(pool, target.locator(), name), kind.reads(), kind.writes(), kind.calls())) {
      return false;
    }
    // The OSD fetches a copy's source under its own key, so the client's is checked here.
    CopySource source = kind.copySource();
    return source == null
        || map.pool(source.locator().pool())
            .map(from -> object(from, source.locator(), source.name()))
            .filter(object -> caps.allows(object, true, false, List.of()))
            .isPresent();
  }

  private static OsdCaps.Target object(Pool pool, ObjectLocator locator, ByteString name) {
    return new OsdCaps.Target(pool.name(), pool.applications(), locator.namespace(), name);
  }
}
