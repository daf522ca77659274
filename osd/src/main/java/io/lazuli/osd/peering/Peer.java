package io.lazuli.osd.peering;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.copy.BackfillPosition;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.copy.Missing;
import java.util.NavigableMap;
import java.util.TreeMap;

/** What an active primary knows of another member. The primary keeps it current. */
public final class Peer {
  private final Member member;
  private final boolean isActing;
  private final NavigableMap<ObjectId, Missing> missing = new TreeMap<>();
  private BackfillPosition position = BackfillPosition.START;

  Peer(Member member, boolean isActing) {
    this.member = member;
    this.isActing = isActing;
  }

  public Member member() {
    return member;
  }

  /** If not, it is in the up set only, and is being backfilled. */
  public boolean isActing() {
    return isActing;
  }

  /** The objects that it lacks among those that its position covers. */
  public NavigableMap<ObjectId, Missing> missing() {
    return missing;
  }

  public boolean lacks(ObjectId head) {
    return !missing.isEmpty() && missing.containsKey(head);
  }

  public BackfillPosition position() {
    return position;
  }

  public void position(BackfillPosition reached) {
    position = reached;
  }

  /** Whether it has every object. */
  public boolean isWhole() {
    return position.isComplete() && missing.isEmpty();
  }
}
