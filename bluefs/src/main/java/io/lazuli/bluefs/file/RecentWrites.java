package io.lazuli.bluefs.file;

import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The chunks of tables written last. Compaction soon reads what a flush has written, and there is
 * no page cache to spare a slow disk those seeks.
 */
final class RecentWrites {
  private record Key(long fileId, long position) {}

  private record Chunk(Key key, ByteBuf bytes) {}

  private final long capacityBytes;
  private final NavigableMap<Key, Chunk> byPosition =
      new TreeMap<>(Comparator.comparingLong(Key::fileId).thenComparingLong(Key::position));
  private final Deque<Chunk> byAge = new ArrayDeque<>();
  private long heldBytes;

  RecentWrites(long capacityBytes) {
    this.capacityBytes = capacityBytes;
  }

  /** Takes its own reference to the readable bytes. */
  synchronized void add(long fileId, long position, ByteBuf bytes) {
    if (bytes.capacity() > capacityBytes) {
      return;
    }
    Chunk chunk = new Chunk(new Key(fileId, position), bytes.retainedDuplicate());
    byPosition.put(chunk.key, chunk);
    byAge.add(chunk);
    heldBytes += chunk.bytes.capacity();
    while (heldBytes > capacityBytes) {
      drop(byAge.remove());
    }
  }

  /** Copies what it has from {@code position} on without a gap. */
  void read(long fileId, long position, ByteBuffer into) {
    int start = into.position();
    while (capacityBytes > 0 && into.hasRemaining()) {
      ByteBuf part = retainedPart(fileId, position + into.position() - start, into.remaining());
      if (part == null) {
        break;
      }
      into.put(part.nioBuffer());
      part.release();
    }
  }

  private synchronized @Nullable ByteBuf retainedPart(long fileId, long position, int atMost) {
    Map.Entry<Key, Chunk> floor = byPosition.floorEntry(new Key(fileId, position));
    if (floor == null || floor.getKey().fileId != fileId) {
      return null;
    }
    ByteBuf bytes = floor.getValue().bytes;
    long skipped = position - floor.getKey().position;
    long left = bytes.readableBytes() - skipped;
    return left <= 0 ? null : bytes.slice((int) skipped, (int) Math.min(atMost, left)).retain();
  }

  synchronized void forget(long fileId) {
    List<Chunk> chunks =
        List.copyOf(
            byPosition.subMap(new Key(fileId, 0), new Key(fileId, Long.MAX_VALUE)).values());
    byAge.removeIf(chunk -> chunk.key.fileId == fileId);
    chunks.forEach(this::drop);
  }

  synchronized void clear() {
    byAge.forEach(this::drop);
    byAge.clear();
  }

  private void drop(Chunk chunk) {
    byPosition.remove(chunk.key);
    heldBytes -= chunk.bytes.capacity();
    chunk.bytes.release();
  }
}
