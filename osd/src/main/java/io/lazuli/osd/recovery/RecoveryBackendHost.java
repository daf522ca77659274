package io.lazuli.osd.recovery;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.Transaction;
import io.lazuli.osd.backend.BackendHost;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.interval.PgInterval;
import io.lazuli.osd.peer.Finish;
import io.lazuli.osd.peer.PushResult;
import io.lazuli.osd.peer.ShardData;
import io.lazuli.osd.peer.ShardQuery;
import io.netty.buffer.ByteBufAllocator;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Gives a back end the primary's transfers and its knowledge of who has what. */
final class RecoveryBackendHost implements BackendHost {
  private final PgInterval pg;
  private final Transfers transfers;
  private final Recovery recovery;

  RecoveryBackendHost(PgInterval pg, Transfers transfers, Recovery recovery) {
    this.pg = pg;
    this.transfers = transfers;
    this.recovery = recovery;
  }

  @Override
  public Member self() {
    return pg.self();
  }

  @Override
  public ObjectStore store() {
    return pg.store();
  }

  @Override
  public Executor executor() {
    return pg.shard().host().executor();
  }

  @Override
  public boolean isOver() {
    return pg.isOver();
  }

  @Override
  public void later(Runnable action) {
    pg.later(action);
  }

  @Override
  public int pieceBytes() {
    return pg.settings().pieceBytes();
  }

  @Override
  public ByteBufAllocator allocator() {
    return pg.shard().host().allocator();
  }

  @Override
  public List<Member> holders(ObjectId head) {
    return recovery.trusted(head, recovery.shortfall().holders(head));
  }

  @Override
  public List<Member> sources(ObjectId head) {
    return recovery.trusted(head, recovery.shortfall().sources(head));
  }

  @Override
  public void read(Member from, ShardQuery query, Consumer<ShardData> done) {
    transfers.read(from, query, done);
  }

  @Override
  public void push(
      Member to,
      ObjectId head,
      Transaction piece,
      @Nullable Finish finish,
      Consumer<PushResult> done) {
    transfers.push(to, head, piece, finish, done);
  }

  @Override
  public void suspect(ObjectId head, Member damaged) {
    recovery.suspect(head, damaged);
  }
}
