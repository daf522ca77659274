package io.lazuli.osd.peering;

import io.lazuli.osd.copy.PgCopy;
import io.lazuli.osd.log.LogEntry;
import io.lazuli.osd.peer.PeeringMessages;
import java.util.Optional;

/**
 * Finds the writes that a shard outside the log's care must take back. A stray, or a member that is
 * too far behind to merge, may hold a write that was never acknowledged on top of the version that
 * recovery needs; and it may be one of only k shards that have that version.
 */
public final class Divergence {
  private Divergence() {}

  /**
   * An entry that replaces an object's current version cannot be part of the PG's history, and then
   * no later one can. Unlike a comparison of logs, this works however old the shard is.
   */
  public static Optional<PeeringMessages.Rewind> rewindFor(
      PgCopy primary, PeeringMessages.Notify other) {
    for (byte[] encoded : other.undoable()) {
      LogEntry entry = LogEntry.decode(encoded);
      LogEntry.Change change = entry.change();
      if (change != null
          && !change.before().isZero()
          && primary.tracks(change.object())
          && primary.currentVersion(change.object()).equals(change.before())) {
        return Optional.of(new PeeringMessages.Rewind(entry.version()));
      }
    }
    return Optional.empty();
  }
}
