package io.lazuli.block.nbd;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;

/** The payload bytes that all connections may hold together, granted in order. Thread-safe. */
final class MemoryBudget {
  private record Claim(long bytes, Runnable granted) {}

  private final Queue<Claim> waiting = new ArrayDeque<>();
  private long free;

  MemoryBudget(long bytes) {
    free = bytes;
  }

  /** Takes the bytes now and gives true, or takes them later and then runs the task. */
  synchronized boolean take(long bytes, Runnable granted) {
    if (bytes == 0 || (waiting.isEmpty() && bytes <= free)) {
      free -= bytes;
      return true;
    }
    waiting.add(new Claim(bytes, granted));
    return false;
  }

  void giveBack(long bytes) {
    List<Claim> granted;
    synchronized (this) {
      free += bytes;
      if (waiting.isEmpty()) {
        return;
      }
      granted = new ArrayList<>();
      while (!waiting.isEmpty() && waiting.element().bytes() <= free) {
        free -= waiting.element().bytes();
        granted.add(waiting.remove());
      }
    }
    granted.forEach(claim -> claim.granted().run());
  }
}
