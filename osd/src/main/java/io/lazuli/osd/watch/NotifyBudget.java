package io.lazuli.osd.watch;

import java.util.concurrent.atomic.AtomicLong;

/** The memory of all notifications in progress on one OSD. Any thread may use it. */
public final class NotifyBudget {
  private static final long MAX_BYTES = 32L << 20;

  /** Large payloads leave room for small ones, by which clients hand their locks over. */
  private static final long MAX_BYTES_FOR_LARGE = 16L << 20;

  private static final long SMALL_BYTES = 16 << 10;

  private final AtomicLong heldBytes = new AtomicLong();

  public NotifyBudget() {}

  boolean hasRoomFor(long bytes) {
    return heldBytes.get() + bytes <= (bytes <= SMALL_BYTES ? MAX_BYTES : MAX_BYTES_FOR_LARGE);
  }

  void add(long bytes) {
    heldBytes.addAndGet(bytes);
  }
}
