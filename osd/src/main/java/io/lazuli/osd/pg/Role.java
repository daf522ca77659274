package io.lazuli.osd.pg;

import io.lazuli.osd.copy.Member;
import io.lazuli.osd.host.ClientRequest;
import io.lazuli.osd.peer.Body;
import java.util.List;

/** What a copy does during one interval. */
sealed interface Role permits Leader, Follower {
  void start();

  /** A message of this interval, lent for the call. */
  void onMessage(Member from, Body body);

  /** A new map that does not end the interval. */
  default void onMap() {}

  default void onPeerReset(int osd) {}

  void tick();

  /** Gives back the requests that have not been answered. */
  List<ClientRequest> close();
}
