package io.lazuli.protocol.map.pool;

/** The most that a pool may hold, counted before replication. Zero means no limit. */
public record Quota(long maxBytes, long maxObjects) {
  public static final Quota NONE = new Quota(0, 0);

  public boolean isReachedBy(long bytes, long objects) {
    return (maxBytes > 0 && bytes >= maxBytes) || (maxObjects > 0 && objects >= maxObjects);
  }
}
