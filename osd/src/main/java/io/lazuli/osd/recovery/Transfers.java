package io.lazuli.osd.recovery;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.Transaction;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.interval.PgInterval;
import io.lazuli.osd.peer.Finish;
import io.lazuli.osd.peer.PackedTransaction;
import io.lazuli.osd.peer.PushResult;
import io.lazuli.osd.peer.RecoveryMessages;
import io.lazuli.osd.peer.ShardData;
import io.lazuli.osd.peer.ShardQuery;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The reads and pushes that a primary has under way, to its own copy and to others. */
final class Transfers {
  private static final long REPEAT_NANOS = Duration.ofSeconds(3).toNanos();

  private static final class Read {
    final Member from;
    final ShardQuery query;
    final Consumer<ShardData> done;
    long repeatAtNanos;

    Read(Member from, ShardQuery query, Consumer<ShardData> done) {
      this.from = from;
      this.query = query;
      this.done = done;
    }
  }

  private final PgInterval pg;
  private final CopyAccess local;
  private final Map<Long, Read> reads = new LinkedHashMap<>();
  private final Map<Long, Consumer<PushResult>> pushes = new HashMap<>();
  private long lastId;

  Transfers(PgInterval pg) {
    this.pg = pg;
    this.local = new CopyAccess(pg);
  }

  /** See {@link BackendHost#read}. */
  void read(Member from, ShardQuery query, Consumer<ShardData> done) {
    if (from.equals(pg.self())) {
      local.read(
          query,
          found -> {
            done.accept(found);
            found.data().release();
          });
    } else if (pg.map().isUp(from.osd())) {
      Read read = new Read(from, query, done);
      reads.put(++lastId, read);
      ask(lastId, read);
    } else {
      pg.later(() -> done.accept(ShardData.ABSENT));
    }
  }

  /** See {@link BackendHost#push}. */
  void push(
      Member to,
      ObjectId head,
      Transaction piece,
      @Nullable Finish finish,
      Consumer<PushResult> done) {
    if (to.equals(pg.self())) {
      local.store(head, piece, finish, done);
      return;
    }
    try (piece) {
      pushes.put(++lastId, done);
      pg.channels()
          .send(to, new RecoveryMessages.Push(lastId, head, PackedTransaction.of(piece), finish));
    }
  }

  void onReply(RecoveryMessages.ReadReply reply) {
    Read read = reads.remove(reply.id());
    if (read != null) {
      read.done.accept(reply.found());
    }
  }

  void onPushed(RecoveryMessages.Pushed answer) {
    requireNonNull(pushes.remove(answer.id())).accept(answer.result());
  }

  /** A stray can go down without ending the interval. */
  void onMap() {
    for (Map.Entry<Long, Read> entry : List.copyOf(reads.entrySet())) {
      if (!pg.map().isUp(entry.getValue().from.osd())) {
        onReply(new RecoveryMessages.ReadReply(entry.getKey(), ShardData.ABSENT));
      }
    }
  }

  void onPeerReset(int osd) {
    for (Read read : reads.values()) {
      if (read.from.osd() == osd) {
        read.repeatAtNanos = pg.nanoTime();
      }
    }
  }

  /** Answers are not kept for resending, since they are large, so a lost one is asked for again. */
  void tick() {
    reads.forEach(
        (id, read) -> {
          if (pg.nanoTime() - read.repeatAtNanos >= 0) {
            ask(id, read);
          }
        });
  }

  void close() {
    local.close();
  }

  private void ask(long id, Read read) {
    read.repeatAtNanos = pg.nanoTime() + REPEAT_NANOS;
    RecoveryMessages.Read request = new RecoveryMessages.Read(id, read.query);
    if (pg.mapping().includes(read.from)) {
      pg.channels().send(read.from, request);
    } else {
      pg.channels().sendOnce(read.from, request);
    }
  }
}
