package io.lazuli.osd.recovery;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.copy.StoredObjects;
import io.lazuli.osd.log.Version;
import io.lazuli.osd.peer.ShardData;
import io.lazuli.osd.peer.ShardQuery;
import io.lazuli.osd.peering.Peer;
import io.lazuli.osd.peering.Roster;
import java.util.List;
import java.util.function.Consumer;

/**
 * Finds the version of an object whose record the primary cannot read. Once its writes are settled,
 * every acting member that does not list it as missing has that version.
 */
final class VersionInquiry {
  private final Consumer<Version> done;
  private Version newest = Version.ZERO;
  private int awaited;

  private VersionInquiry(int awaited, Consumer<Version> done) {
    this.awaited = awaited;
    this.done = done;
  }

  /** Gives {@link StoredObjects#UNREADABLE} if no member can tell either. */
  static void start(ObjectId head, Roster roster, Transfers transfers, Consumer<Version> done) {
    List<Peer> witnesses =
        roster.peers().stream().filter(peer -> peer.isActing() && !peer.lacks(head)).toList();
    if (witnesses.isEmpty()) {
      done.accept(StoredObjects.UNREADABLE);
    }
    VersionInquiry inquiry = new VersionInquiry(witnesses.size(), done);
    witnesses.forEach(
        peer -> transfers.read(peer.member(), ShardQuery.outline(head), inquiry::note));
  }

  private void note(ShardData answer) {
    Version version = answer.version();
    if (!version.equals(StoredObjects.UNREADABLE) && newest.isBefore(version)) {
      newest = version;
    }
    if (--awaited == 0) {
      // That the others have nothing is too little reason to delete what may be the only copy.
      done.accept(newest.isZero() ? StoredObjects.UNREADABLE : newest);
    }
  }
}
