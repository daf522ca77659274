package io.lazuli.rados.lock;

import java.time.Duration;

/**
 * The lock to take. Start from {@link #exclusive} or {@link #shared}.
 *
 * @param cookie tells this client's holds on the lock apart
 * @param tag must be the same for all holders
 * @param duration after which the lock lapses; zero for never
 * @param renew whether holding it already extends it, rather than failing with EEXIST
 */
public record LockRequest(
    String name,
    boolean isExclusive,
    String cookie,
    String tag,
    String description,
    Duration duration,
    boolean renew) {

  /** A lock with one holder. */
  public static LockRequest exclusive(String name, String cookie) {
    return new LockRequest(name, true, cookie, "", "", Duration.ZERO, false);
  }

  /** A lock with any number of holders. */
  public static LockRequest shared(String name, String cookie) {
    return new LockRequest(name, false, cookie, "", "", Duration.ZERO, false);
  }

  /** The same with this tag. */
  public LockRequest withTag(String value) {
    return new LockRequest(name, isExclusive, cookie, value, description, duration, renew);
  }

  /** The same with a note for whoever inspects the lock. */
  public LockRequest withDescription(String value) {
    return new LockRequest(name, isExclusive, cookie, tag, value, duration, renew);
  }

  /** The same, lapsing after this time. */
  public LockRequest withDuration(Duration value) {
    return new LockRequest(name, isExclusive, cookie, tag, description, value, renew);
  }

  /** The same, extending the lock if it is held already. */
  public LockRequest renewing() {
    return new LockRequest(name, isExclusive, cookie, tag, description, duration, true);
  }
}
