package io.lazuli.osd.loop;

import io.lazuli.osd.clients.ActiveRequest;
import io.lazuli.osd.host.PgSettings;
import io.lazuli.osd.host.ShardRouter;
import io.lazuli.osd.peer.PeerMessage;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.op.OpTarget;
import io.netty.channel.EventLoopGroup;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.StreamSupport;

/** All shards of an OSD, and the way to the right one. Thread-safe. */
public final class Shards {
  private final List<Shard> shards = new ArrayList<>();
  private final ShardRouter router;

  private Shards(EventLoopGroup loops, ShardServices services) {
    long count = StreamSupport.stream(loops.spliterator(), false).count();
    loops.forEach(loop -> shards.add(new Shard(loop, services, services.parkedBytes() / count)));
    router = new ShardRouter(shards.size(), services.store().collections());
  }

  /** Starts a shard on each loop. They load their PGs before anything that is sent to them. */
  public static Shards open(EventLoopGroup loops, ShardServices services, PgSettings settings) {
    Shards all = new Shards(loops, services);
    OsdMap map = services.maps().newest();
    PgSettings share = settings.sharedBy(all.shards.size());
    all.router.observe(map);
    for (Shard shard : all.shards) {
      shard.run(() -> shard.open(share, map, pg -> all.of(pg.pool(), pg.seed()).equals(shard)));
    }
    return all;
  }

  /** Makes routing final for the pools of these maps. Call it before admitting anything by them. */
  public void learnPools(List<OsdMap> maps) {
    maps.forEach(router::observe);
  }

  /** Completes when every shard has acted on the maps, and needs none before {@code oldest}. */
  public CompletableFuture<?> onMaps(List<OsdMap> maps, Epoch oldest) {
    return tellAll(shard -> shard.onMaps(maps, oldest));
  }

  public void onRequest(ActiveRequest request) {
    OpTarget target = request.message().target();
    Shard shard = of(target.pg().pool(), target.hash());
    shard.run(() -> shard.onRequest(request));
  }

  /** Takes the message over, and runs {@code handedIn} once it has left the shard's queue. */
  public void onPeerMessage(PeerMessage message, Runnable handedIn) {
    Shard shard = of(message.to().pool(), message.to().seed());
    shard.run(
        () -> {
          handedIn.run();
          shard.pgs().onPeerMessage(message);
        });
  }

  /** Asks the shard of a PG, on its thread. */
  public <T> CompletableFuture<T> ask(PgId pg, Function<Shard, T> question) {
    return ask(of(pg.pool(), pg.seed()), question);
  }

  /** Runs an action on the shard of a PG. */
  public void tell(PgId pg, Consumer<Shard> action) {
    Shard shard = of(pg.pool(), pg.seed());
    shard.run(() -> action.accept(shard));
  }

  /** Asks every shard, on its thread. */
  public <T> CompletableFuture<List<T>> askAll(Function<Shard, T> question) {
    List<CompletableFuture<T>> answers = shards.stream().map(s -> ask(s, question)).toList();
    return CompletableFuture.allOf(answers.toArray(CompletableFuture<?>[]::new))
        .thenApply(all -> answers.stream().map(CompletableFuture::join).toList());
  }

  /** Runs an action on every shard, and completes when all have. */
  public CompletableFuture<?> tellAll(Consumer<Shard> action) {
    return askAll(
        shard -> {
          action.accept(shard);
          return shard;
        });
  }

  private static <T> CompletableFuture<T> ask(Shard shard, Function<Shard, T> question) {
    CompletableFuture<T> answer = new CompletableFuture<>();
    shard.executor().execute(() -> answer.complete(question.apply(shard)));
    return answer;
  }

  private Shard of(long pool, int hash) {
    return shards.get(router.shardOf(pool, hash));
  }
}
