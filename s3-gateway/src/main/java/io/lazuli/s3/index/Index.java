package io.lazuli.s3.index;

import static io.lazuli.s3.error.S3Error.BUCKET_NOT_EMPTY;
import static io.lazuli.s3.error.S3Error.NO_SUCH_BUCKET;
import static io.lazuli.s3.error.S3Exception.require;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.index.Commit;
import io.lazuli.protocol.index.Entry;
import io.lazuli.protocol.index.Lookup;
import io.lazuli.protocol.index.Row;
import io.lazuli.protocol.index.RowKey;
import io.lazuli.protocol.index.Scan;
import io.lazuli.protocol.index.Shape;
import io.lazuli.protocol.index.ShardState;
import io.lazuli.protocol.index.Totals;
import io.lazuli.rados.Pool;
import io.lazuli.rados.Rados;
import io.lazuli.rados.data.OperationFlag;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.s3.error.Contention;
import io.lazuli.s3.error.S3Exception;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The rows of one bucket, whichever shards they lie in. Thread-safe; every method blocks.
 *
 * <p>All reads are of the newest state, and all rows of one name are read or changed at an instant.
 */
public final class Index {
  private static final Logger LOG = LoggerFactory.getLogger(Index.class);
  private static final Duration PAUSE_AFTER_FAILED_SPLIT = Duration.ofSeconds(10);

  private final Shard root;
  private final Routes routes;
  private final Splitter splitter;
  private final Executor background;
  private final LongConsumer breakSeal;

  /** The shards that this gateway is splitting, or has lately failed to. */
  private final Set<Long> splitting = ConcurrentHashMap.newKeySet();

  /** So that a gateway's requests finish a split once, and not once each. */
  private final Map<Long, CompletableFuture<ShardState>> settling = new ConcurrentHashMap<>();

  /** Takes what makes a seal void, or throws because the bucket is gone. */
  public Index(Pool pool, String id, Executor background, LongConsumer breakSeal) {
    root = new Shard(pool, id, Shard.ROOT);
    routes = new Routes(root);
    splitter = new Splitter(routes);
    this.background = background;
    this.breakSeal = breakSeal;
  }

  public void create(int splitRows) {
    root.create(Shape.WHOLE, splitRows);
  }

  /** Those of these rows, all of one name, that exist; with their content if asked. */
  public Map<RowKey, Row> get(List<RowKey> keys, boolean withContent) {
    Map<RowKey, Row> rows = new HashMap<>();
    onShard(keys.get(0).name(), shard -> shard.get(new Lookup(keys, withContent)))
        .forEach(entry -> rows.put(entry.key(), entry.row()));
    return rows;
  }

  public @Nullable Row get(RowKey key) {
    return get(List.of(key), false).get(key);
  }

  /** The rows of a scan, fetched as they are consumed, in pages of the scan's limit. */
  public Iterator<Entry> scan(Scan scan) {
    return new Iterator<>() {
      private Iterator<Entry> page = Collections.emptyIterator();
      private @Nullable RowKey next = scan.from();

      @Override
      public boolean hasNext() {
        while (!page.hasNext() && next != null) {
          Scan.Page fetched = page(scan.startingAt(next));
          page = fetched.entries().iterator();
          next = fetched.next();
        }
        return page.hasNext();
      }

      @Override
      public Entry next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        return page.next();
      }
    };
  }

  public Scan.Page page(Scan scan) {
    return onShard(scan.from().name(), shard -> shard.scan(scan));
  }

  /** Whether a commit's guards hold at this instant. Changes nothing. */
  public boolean guardsHold(Commit commit) {
    Map<RowKey, Row> rows = get(commit.guards().stream().map(Commit.Guard::key).toList(), false);
    return commit.guards().stream().allMatch(guard -> guard.holds(rows.get(guard.key())));
  }

  /** Tells whether the guards held. A full pool refuses it. */
  public boolean commit(Commit commit) {
    return commit(commit, OperationFlag.FULL_TRY);
  }

  /** As {@link #commit}, for what frees space or only keeps books, and so passes in a full pool. */
  public boolean commitEvenIfFull(Commit commit) {
    return commit(commit, OperationFlag.FULL_FORCE);
  }

  private boolean commit(Commit commit, OperationFlag whenFull) {
    return onShard(
        commit.name(),
        shard -> {
          try {
            if (shard.commit(commit, whenFull)) {
              splitLater(shard);
            }
            return true;
          } catch (RadosException e) {
            if (e.errno() == Errno.ECANCELED) {
              return false;
            }
            throw e;
          }
        });
  }

  /** The state of each shard, in order. On the way, splits that have lost their gateway end. */
  public List<ShardState> shards() {
    return List.copyOf(chain(splitter::settle).values());
  }

  public Totals totals() {
    return shards().stream().map(ShardState::totals).reduce(Totals.ZERO, Totals::plus);
  }

  /** Makes every shard refuse new versions, or fails if one has any. */
  public void seal(long revision) {
    chain(
        shard -> {
          for (Contention contention = new Contention(); ; contention.backOff()) {
            ShardState state = splitter.settle(shard, split -> true);
            require(
                state.totals().versions() == 0,
                BUCKET_NOT_EMPTY,
                "The bucket you tried to delete is not empty.");
            if (state.shape().seal() >= revision || trySeal(shard, state.shape(), revision)) {
              return state;
            }
          }
        });
  }

  private static boolean trySeal(Shard shard, Shape shape, long revision) {
    try {
      return shard.reshape(shape, shape.sealedBy(revision));
    } catch (RadosException e) {
      if (e.errno() == Errno.ENOTEMPTY) {
        return false;
      }
      throw e;
    }
  }

  /** Removes the shards, last first, so that what a crash leaves can still be reached. */
  public void destroy() {
    List<Shard> shards =
        new ArrayList<>(chain(shard -> splitter.settle(shard, split -> true)).keySet());
    Collections.reverse(shards);
    shards.forEach(Shard::remove);
  }

  /** Walks the chain as far as it exists, which is all the way unless the bucket is deleted. */
  private Map<Shard, ShardState> chain(Function<Shard, ShardState> visit) {
    Map<Shard, ShardState> states = new LinkedHashMap<>();
    try {
      for (Shard shard = root; shard != null; ) {
        ShardState state = visit.apply(shard);
        states.put(shard, state);
        shard = state.shape().isLast() ? null : root.sibling(state.shape().next());
      }
    } catch (RadosException.NotFound dismantled) {
      LOG.debug("the index {} is being dismantled", root.index());
    }
    return states;
  }

  private <T> T onShard(ByteString name, Function<Shard, T> call) {
    while (true) {
      Shard shard = routes.shardFor(name);
      try {
        try {
          return call.apply(shard);
        } catch (RadosException e) {
          switch (e.errno()) {
            case ESTALE -> findRoute(shard, name);
            case EROFS -> unseal(shard);
            default -> throw e;
          }
        }
      } catch (RadosException.NotFound gone) {
        throw new S3Exception(NO_SUCH_BUCKET, "The specified bucket does not exist.");
      }
    }
  }

  private void findRoute(Shard tooEarly, ByteString name) {
    routes.fetch(name);
    if (routes.shardFor(name).equals(tooEarly)) {
      Shape shape = settleOnce(tooEarly).shape();
      if (!shape.isLast()) {
        routes.learn(shape.high(), shape.next());
      }
    }
  }

  private ShardState settleOnce(Shard shard) {
    CompletableFuture<ShardState> mine = new CompletableFuture<>();
    CompletableFuture<ShardState> running = settling.putIfAbsent(shard.id(), mine);
    if (running != null) {
      return Rados.await(running);
    }
    try {
      mine.complete(splitter.settle(shard));
    } catch (RuntimeException e) {
      mine.completeExceptionally(e);
    } finally {
      settling.remove(shard.id());
      mine.cancel(false);
    }
    return Rados.await(mine);
  }

  private void unseal(Shard shard) {
    Shape shape = shard.state().shape();
    if (shape.seal() != 0) {
      breakSeal.accept(shape.seal());
      shard.reshape(shape, shape.sealedBy(0));
    }
  }

  private void splitLater(Shard shard) {
    if (splitting.add(shard.id())) {
      background.execute(
          () -> {
            long pause = trySplit(shard) ? 0 : PAUSE_AFTER_FAILED_SPLIT.toMillis();
            CompletableFuture.delayedExecutor(pause, TimeUnit.MILLISECONDS, Runnable::run)
                .execute(() -> splitting.remove(shard.id()));
          });
    }
  }

  private boolean trySplit(Shard shard) {
    try {
      return splitter.split(shard);
    } catch (RadosException e) {
      // ESTALE and ENOENT only say that another gateway split or removed the shard meanwhile.
      boolean wasOvertaken = e.errno() == Errno.ESTALE || e.errno() == Errno.ENOENT;
      if (!wasOvertaken) {
        LOG.warn(
            "splitting the index shard {} failed, and will be tried again: {}",
            shard.name(),
            e.getMessage());
      }
      return wasOvertaken;
    }
  }
}
