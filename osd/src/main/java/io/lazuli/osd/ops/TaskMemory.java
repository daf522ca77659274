package io.lazuli.osd.ops;

import io.lazuli.osd.task.OpsHost;
import io.lazuli.osd.task.Outcome;
import io.lazuli.protocol.messenger.MemoryQueue;
import org.jspecify.annotations.Nullable;

/**
 * One task's share of the OSD's working memory. Only a run shows what a request reads and builds,
 * so a run for which there is no room is thrown away, and repeated when its turn has come.
 */
final class TaskMemory implements Outcome.Fetch {
  /** Admission has charged every request this much. */
  private static final long FREE_BYTES = 8 << 10;

  private final MemoryQueue memory;
  private final OpsHost host;
  private MemoryQueue.@Nullable Claim claim;
  private long claimedBytes = FREE_BYTES;
  private @Nullable Runnable onReady;

  TaskMemory(MemoryQueue memory, OpsHost host) {
    this.memory = memory;
    this.host = host;
  }

  /** Holds at least so much, or returns false and holds nothing until {@link #start} calls back. */
  boolean tryHold(long bytes, boolean mayWait) {
    if (bytes <= claimedBytes) {
      return true;
    }
    release();
    claimedBytes = bytes;
    claim = mayWait ? memory.claim(bytes, () -> host.execute(this::granted)) : memory.seize(bytes);
    return claim.isGranted();
  }

  @Override
  public void start(Runnable whenReady) {
    onReady = whenReady;
  }

  void release() {
    onReady = null;
    claimedBytes = FREE_BYTES;
    if (claim != null) {
      claim.release();
      claim = null;
    }
  }

  /** It may be the late news of an earlier claim. */
  private void granted() {
    Runnable waiting = onReady;
    if (waiting != null && claim != null && claim.isGranted()) {
      onReady = null;
      waiting.run();
    }
  }
}
