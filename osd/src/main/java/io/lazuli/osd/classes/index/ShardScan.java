package io.lazuli.osd.classes.index;

import io.lazuli.bluestore.Bytes;
import io.lazuli.osd.classes.MethodContext;
import io.lazuli.osd.object.Refusal;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.index.Entry;
import io.lazuli.protocol.index.Row;
import io.lazuli.protocol.index.RowKey;
import io.lazuli.protocol.index.Scan;
import io.lazuli.protocol.index.Shape;
import io.lazuli.protocol.index.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import org.jspecify.annotations.Nullable;

/**
 * One page of a scan. It seeks past what a delimiter hides, so its cost follows what it returns.
 */
final class ShardScan {
  private static final int MAX_ROWS_READ = 4096;
  private static final int MAX_BYTES_READ = 8 << 20;
  private static final int MAX_BYTES = 1 << 20;
  private static final int SMALLEST_BATCH = 4;

  private final MethodContext object;
  private final Scan scan;
  private final Shape shape;
  private final int limit;
  private final List<Entry> found = new ArrayList<>();
  private RowKey position;
  private Bytes storedPosition = Bytes.EMPTY;
  private long bytes;

  ShardScan(MethodContext object, Scan scan) {
    Shard shard = Shard.open(object);
    shard.requireServes(scan.from().name());
    Refusal.unless(scan.limit() > 0 && scan.scope().table() != Table.CONTENT, Errno.EINVAL);
    this.object = object;
    this.scan = scan;
    shape = shard.state().shape();
    if (scan.resumesAmongVersions()) {
      RowKey key = RowKey.of(Table.VERSIONS, scan.from().name());
      Row current = shard.get(key);
      if (current != null) {
        found.add(new Entry(key, current));
      }
    }
    limit = found.size() + Math.min(scan.limit(), Scan.MAX_ROWS);
    position = scan.from();
  }

  Scan.Page run() {
    Bytes prefix =
        Bytes.wrap(scan.oneName() ? scan.scope().stored() : scan.scope().storedNamePrefix());
    moveTo(scan.from());
    int batch = scan.delimiter().isEmpty() ? limit : SMALLEST_BATCH;
    long readBytes = 0;
    for (int read = 0; read < MAX_ROWS_READ && readBytes < MAX_BYTES_READ && !isFull(); ) {
      NavigableMap<Bytes, Bytes> rows = object.omapRange(prefix, storedPosition, batch, MAX_BYTES);
      long batchBytes = 0;
      int used = 0;
      for (Map.Entry<Bytes, Bytes> row : rows.entrySet()) {
        if (isFull()) {
          return page(position);
        }
        batchBytes += (long) row.getKey().length() + row.getValue().length();
        if (row.getKey().compareTo(storedPosition) >= 0) {
          RowKey key = RowKey.parse(row.getKey().array());
          if (!shape.covers(key.name())) {
            return endOfShard();
          }
          visit(key, row.getValue());
          used++;
        }
      }
      if (batchBytes >= MAX_BYTES) {
        break;
      }
      if (rows.size() < batch) {
        return endOfShard();
      }
      read += batch;
      readBytes += batchBytes;
      batch = Math.max(SMALLEST_BATCH, Math.min(2 * used, Scan.MAX_ROWS));
    }
    return page(position);
  }

  private void visit(RowKey key, Bytes value) {
    Row row = Shard.decode(value);
    if (scan.currentOnly() && (row.hidden() || !key.suffix().isEmpty())) {
      moveTo(key.afterName());
      return;
    }
    found.add(new Entry(key, row));
    bytes += key.name().length() + (long) value.length();
    ByteString group = scan.commonPrefix(key.name());
    if (group != null) {
      moveTo(RowKey.afterPrefix(key.table(), group));
    } else {
      moveTo(scan.currentOnly() ? key.afterName() : key.successor());
    }
  }

  private void moveTo(RowKey next) {
    position = next;
    storedPosition = Bytes.wrap(next.stored());
  }

  private boolean isFull() {
    return found.size() >= limit || bytes >= MAX_BYTES;
  }

  private Scan.Page endOfShard() {
    if (shape.isLast() || scan.oneName() || !shape.high().startsWith(scan.scope().name())) {
      return page(null);
    }
    return page(
        shape.covers(position.name()) ? RowKey.of(position.table(), shape.high()) : position);
  }

  private Scan.Page page(@Nullable RowKey next) {
    return new Scan.Page(found, next, object.now().toEpochMilli());
  }
}
