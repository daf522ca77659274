package io.lazuli.osd.erasure;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStat;
import io.lazuli.bluestore.SparseData;
import io.lazuli.bluestore.SparseData.Range;
import io.lazuli.bluestore.Transaction;
import io.lazuli.osd.backend.BackendHost;
import io.lazuli.osd.backend.RecoveryResult;
import io.lazuli.osd.backend.copying.ObjectCopier;
import io.lazuli.osd.backend.copying.PieceReader;
import io.lazuli.osd.backend.copying.Sources;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.copy.Missing;
import io.lazuli.osd.log.Version;
import io.lazuli.osd.object.ObjectState;
import io.lazuli.osd.object.Ranges;
import io.lazuli.osd.peer.Finish;
import io.lazuli.osd.peer.ShardData;
import io.lazuli.osd.peer.ShardQuery;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Recovers one shard of one object. It holds one piece of k shards at a time, at any object size.
 */
final class ShardRebuild implements PieceReader {
  private static final int BLOCK_BYTES = 4096;

  private final BackendHost host;
  private final ShardReader reader;
  private final Layout layout;
  private final ObjectId head;
  private final Version need;
  private final Member target;
  private final Consumer<RecoveryResult> done;
  private final Sources metadata;

  /** The logical size of the head or clone that is being copied. */
  private long size;

  ShardRebuild(
      BackendHost host,
      ShardReader reader,
      ObjectId head,
      Version need,
      Member target,
      Consumer<RecoveryResult> done) {
    this.host = host;
    this.reader = reader;
    this.layout = reader.layout();
    this.head = head;
    this.need = need;
    this.target = target;
    this.done = done;
    this.metadata = new Sources(host, head, need, done);
  }

  void start(Missing.Lack lack) {
    if (lack == Missing.Lack.ATTRIBUTES) {
      metadata.read(ShardQuery.outline(head), this::pushAttributes);
    } else {
      int pieceBytes =
          Math.max(1, host.pieceBytes() / layout.dataShards() / layout.unitBytes())
              * layout.unitBytes();
      new ObjectCopier(host, this, pieceBytes, head, target, done).start(lack);
    }
  }

  @Override
  public void read(ShardQuery query, Consumer<ShardData> found) {
    metadata.read(
        new ShardQuery(
            head, query.snapshot(), query.withStat(), query.withClones(), 0, 0, query.omapFrom()),
        answer -> addData(query, forTarget(answer), found));
  }

  /** Parity is the same only where the whole stripe is. */
  @Override
  public Ranges sharedOnTarget(Ranges logical) {
    return target.shard() < layout.dataShards()
        ? layout.rowsOf(target.shard(), logical)
        : layout.rowsOf(0, layout.wholeStripes(logical));
  }

  private void pushAttributes(ShardData source) {
    ObjectStat stat = requireNonNull(source.stat());
    ObjectId object = head.withShard(target.shard());
    List<Long> kept = new ArrayList<>(List.of(ObjectId.HEAD));
    ObjectState.of(stat).snapSet().clones().forEach(clone -> kept.add(clone.id()));
    host.push(
        target,
        head,
        new Transaction().clearAttributes(object).setAttributes(object, stat.attributes()),
        new Finish(List.of(), kept),
        result -> done.accept(RecoveryResult.after(result, 0)));
  }

  private ShardData forTarget(ShardData answer) {
    ObjectStat stat = answer.stat();
    if (stat == null) {
      return answer;
    }
    size = ObjectState.of(stat).size();
    long rows = layout.rowsBelow(target.shard(), size);
    return answer.with(new ObjectStat(rows, stat.attributes(), stat.hint()));
  }

  private void addData(ShardQuery query, ShardData answer, Consumer<ShardData> found) {
    long length = Math.min(query.length(), layout.rowsBelow(target.shard(), size) - query.offset());
    if (length <= 0) {
      found.accept(answer);
      return;
    }
    reader.read(
        new ShardReader.Source(head, query.snapshot(), need, size),
        Map.of(target.shard(), new Range(query.offset(), length)),
        rows -> {
          SparseData data = withoutZeros(query.offset(), requireNonNull(rows.get(target.shard())));
          found.accept(answer.with(data));
          data.data().release();
        },
        done);
  }

  /** Decoding cannot tell a hole from zeros, so all blocks of zeros become holes. */
  private SparseData withoutZeros(long firstRow, ByteBuf rows) {
    int block = Math.min(BLOCK_BYTES, layout.unitBytes());
    List<Range> filled = new ArrayList<>();
    for (int at = 0; at < rows.readableBytes(); at += block) {
      int length = Math.min(block, rows.readableBytes() - at);
      if (rows.forEachByte(rows.readerIndex() + at, length, value -> value == 0) >= 0) {
        filled.add(new Range(firstRow + at, length));
      }
    }
    List<Range> runs = Ranges.covering(filled).runs();
    ByteBuf[] parts = new ByteBuf[runs.size()];
    for (int i = 0; i < parts.length; i++) {
      int index = rows.readerIndex() + (int) (runs.get(i).offset() - firstRow);
      parts[i] = rows.retainedSlice(index, (int) runs.get(i).length());
    }
    return new SparseData(runs, Unpooled.wrappedBuffer(Math.max(1, parts.length), parts));
  }
}
