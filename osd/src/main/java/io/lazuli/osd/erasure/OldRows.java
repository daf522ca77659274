package io.lazuli.osd.erasure;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluestore.SparseData.Range;
import io.lazuli.osd.backend.Preparation;
import io.netty.buffer.ByteBuf;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** The rows of the base that a write must know before it can compute its parity. */
final class OldRows implements Preparation.Material {
  /** The two ways to the new parity. */
  enum Method {
    /** From all data shards, of which the rows that are not overwritten must be read. */
    ENCODE,
    /** From the old parity and the difference in the changed rows, which must be read. */
    DELTA
  }

  /** Some rows of one shard. */
  record Need(int shard, Range rows) {}

  private final Method method;
  private final List<Need> needs;
  private final Map<Need, ByteBuf> fetched = new LinkedHashMap<>();
  private int outstanding;

  OldRows(Method method, List<Need> needs) {
    this.method = method;
    this.needs = needs;
  }

  Method method() {
    return method;
  }

  List<Need> needs() {
    return needs;
  }

  boolean isComplete() {
    return fetched.size() == needs.size();
  }

  /** Reads all that is needed side by side, and hands itself over to {@code ready}. */
  void fetch(
      ShardReader reader,
      ShardReader.Source source,
      Consumer<Preparation.Material> ready,
      Runnable failed) {
    Runnable release = this::release;
    reader.hold(release);
    Runnable arrived =
        () -> {
          if (--outstanding == 0) {
            reader.letGo(release);
            finish(ready, failed);
          }
        };
    outstanding = needs.size();
    for (Need need : needs) {
      reader.read(
          source,
          Map.of(need.shard, need.rows),
          rows -> {
            fetched.put(need, requireNonNull(rows.get(need.shard)).retain());
            arrived.run();
          },
          failure -> arrived.run());
    }
  }

  /** Puts what was read of a shard within a run of rows into a buffer for that run. */
  void copyInto(ByteBuf buffer, int shard, Range run) {
    fetched.forEach(
        (need, data) -> {
          if (need.shard == shard
              && run.offset() <= need.rows.offset()
              && need.rows.end() <= run.end()) {
            int index = (int) (need.rows.offset() - run.offset());
            buffer.setBytes(index, data, data.readerIndex(), data.readableBytes());
          }
        });
  }

  @Override
  public void release() {
    fetched.values().forEach(ByteBuf::release);
    fetched.clear();
  }

  private void finish(Consumer<Preparation.Material> ready, Runnable failed) {
    if (isComplete()) {
      ready.accept(this);
    } else {
      release();
      failed.run();
    }
  }
}
