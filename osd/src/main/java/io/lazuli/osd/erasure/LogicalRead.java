package io.lazuli.osd.erasure;

import io.lazuli.bluestore.SparseData.Range;
import io.lazuli.osd.backend.Backend;
import io.lazuli.osd.backend.BackendHost;
import io.lazuli.osd.task.DataRange;
import io.netty.buffer.ByteBuf;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One read of an object's bytes from its data shards. A large one goes window by window, so that
 * neither the primary nor a member holds much besides the result. Writes to the object wait for it.
 */
final class LogicalRead {
  private final BackendHost host;
  private final ShardReader reader;
  private final Layout layout;
  private final ShardReader.Source source;
  private final DataRange range;
  private final Backend.ReadListener listener;
  private final Runnable release = this::release;
  private @Nullable ByteBuf result;

  LogicalRead(
      BackendHost host,
      ShardReader reader,
      ShardReader.Source source,
      DataRange range,
      Backend.ReadListener listener) {
    this.host = host;
    this.reader = reader;
    this.layout = reader.layout();
    this.source = source;
    this.range = range;
    this.listener = listener;
  }

  void start() {
    readFrom(0);
  }

  private void readFrom(int done) {
    int length =
        (int) Math.min(range.length() - done, (long) host.pieceBytes() * layout.dataShards());
    Map<Integer, Range> wanted = new TreeMap<>();
    for (int shard = 0; shard < layout.dataShards(); shard++) {
      Range rows = layout.rowsOf(shard, range.offset() + done, length);
      if (rows.length() > 0) {
        wanted.put(shard, rows);
      }
    }
    reader.read(
        source,
        wanted,
        rows -> take(rows, done, length),
        failure -> {
          reader.letGo(release);
          release();
          listener.failed();
        });
  }

  private void take(Map<Integer, ByteBuf> rows, int done, int length) {
    if (length == range.length() && rows.size() == 1) {
      listener.done(rows.values().iterator().next().retain());
      return;
    }
    if (result == null) {
      result = host.allocator().buffer(range.length()).writerIndex(range.length());
      reader.hold(release);
    }
    ByteBuf window = result.slice(done, length);
    rows.forEach((shard, part) -> layout.gather(shard, part, range.offset() + done, window));
    if (done + length < range.length()) {
      readFrom(done + length);
    } else {
      reader.letGo(release);
      listener.done(result);
    }
  }

  private void release() {
    if (result != null) {
      result.release();
    }
  }
}
