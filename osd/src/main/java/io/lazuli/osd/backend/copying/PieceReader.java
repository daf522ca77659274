package io.lazuli.osd.backend.copying;

import io.lazuli.osd.object.Ranges;
import io.lazuli.osd.peer.ShardData;
import io.lazuli.osd.peer.ShardQuery;
import java.util.function.Consumer;

/** Gives an object as one target should store it. */
public interface PieceReader {
  /**
   * Lends the answer to {@code found}, later. If there is none, it reports the failure to whomever
   * it was made for, and the copying ends.
   */
  void read(ShardQuery query, Consumer<ShardData> found);

  /** The target's stored ranges that two clones share, if they share these logical ones. */
  default Ranges sharedOnTarget(Ranges logical) {
    return logical;
  }
}
