package io.lazuli.s3.catalog;

import static java.util.Objects.requireNonNullElse;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.rados.Operation;
import io.lazuli.rados.Output;
import io.lazuli.rados.Pool;
import io.lazuli.rados.Rados;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.data.Comparison;
import io.lazuli.rados.data.OmapPage;
import io.lazuli.rados.data.OperationFlag;
import io.lazuli.rados.error.RadosException;
import io.lazuli.rados.watch.Watch;
import io.lazuli.rados.watch.Watcher;
import io.lazuli.rados.watch.WatcherId;
import io.lazuli.s3.error.Contention;
import io.lazuli.s3.model.Codec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The omap that holds the records, and a cache of it. Thread-safe.
 *
 * <p>A change is {@linkplain #announce announced} before it is acknowledged. A gateway either
 * answers the announcement, having emptied its cache, or lets it time out, which takes longer than
 * a cached record lives.
 */
public final class Catalog implements AutoCloseable {
  /** Changes to several records. Those that it {@link #read} must not have changed meanwhile. */
  final class Change {
    private final Operation operation = new Operation().with(OperationFlag.FULL_FORCE);
    private final Map<Bytes, Bytes> puts = new HashMap<>();
    private final List<Bytes> removals = new ArrayList<>();

    /** Null if there is no such record. */
    @Nullable ByteString read(String key) {
      Bytes name = Bytes.of(key);
      Bytes value = Rados.await(pool.query(OBJECT, step -> step.getOmap(List.of(name)))).get(name);
      operation.assertOmap(name, Comparison.EQUAL, requireNonNullElse(value, Bytes.EMPTY));
      return value == null ? null : ByteString.wrap(value.toArray());
    }

    void put(String key, ByteString value) {
      puts.put(Bytes.of(key), Bytes.wrap(value.array()));
    }

    void remove(String key) {
      removals.add(Bytes.of(key));
    }

    private boolean commit() {
      if (puts.isEmpty() && removals.isEmpty()) {
        operation.discard();
        return true;
      }
      try {
        Rados.await(pool.execute(OBJECT, operation.removeOmap(removals).setOmap(puts)));
        return true;
      } catch (RadosException.GuardFailed raced) {
        return false;
      }
    }
  }

  private record Cached(Bytes stored, Object value, long readAtNanos) {}

  private static final String OBJECT = "catalog";
  private static final Duration CACHE_LIFE = Duration.ofSeconds(2);
  private static final Duration ANNOUNCEMENT_TIME = CACHE_LIFE.plusSeconds(1);
  private static final int MAX_CACHED = 4096;
  private static final int PAGE = 256;

  private final Pool pool;
  private final long clientId;
  private final Watch watch;

  /** Replaced, not cleared: a read that began before an announcement then fills the old one. */
  private volatile Map<String, Cached> cache = new ConcurrentHashMap<>();

  public Catalog(Pool pool, long clientId) {
    this.pool = pool;
    this.clientId = clientId;
    Rados.await(pool.execute(OBJECT, new Operation().with(OperationFlag.FULL_FORCE).create()));
    watch =
        Rados.await(
            pool.watch(
                OBJECT,
                notification -> {
                  cache = new ConcurrentHashMap<>();
                  return Bytes.EMPTY;
                }));
  }

  /** A record, no older than the last change that has been acknowledged. */
  <T> Optional<T> get(String key, Class<T> type, Function<ByteString, T> decoder) {
    Map<String, Cached> filled = cache;
    Cached known = filled.get(key);
    long now = System.nanoTime();
    if (known != null && now - known.readAtNanos < CACHE_LIFE.toNanos()) {
      return Optional.of(type.cast(known.value));
    }
    Bytes name = Bytes.of(key);
    Operation read = new Operation();
    Output<SortedMap<Bytes, Bytes>> found = read.getOmap(List.of(name));
    Output<List<Watcher>> watchers = read.listWatchers();
    Rados.await(pool.execute(OBJECT, read));
    Bytes stored = found.get().get(name);
    if (stored == null) {
      return Optional.empty();
    }
    T value =
        known != null && known.stored.equals(stored)
            ? type.cast(known.value)
            : decoder.apply(ByteString.wrap(stored.toArray()));
    if (watchers.get().stream().anyMatch(this::isOurs)) {
      if (filled.size() >= MAX_CACHED) {
        filled.clear();
      }
      filled.put(key, new Cached(stored, value, now));
    }
    return Optional.of(value);
  }

  private boolean isOurs(Watcher watcher) {
    return watcher.id().equals(new WatcherId(clientId, watch.cookie()));
  }

  /** The records under a prefix, by the rest of their keys, fetched as the stream is consumed. */
  Stream<Map.Entry<String, ByteString>> list(String prefix, String after) {
    return Stream.iterate(
            page(prefix, Bytes.of(prefix + after)),
            Objects::nonNull,
            last -> last.more() ? page(prefix, last.entries().lastKey()) : null)
        .flatMap(page -> page.entries().entrySet().stream())
        .map(
            entry ->
                Map.entry(
                    entry.getKey().toUtf8().substring(prefix.length()),
                    ByteString.wrap(entry.getValue().toArray())));
  }

  private OmapPage<SortedMap<Bytes, Bytes>> page(String prefix, Bytes after) {
    return Rados.await(pool.query(OBJECT, step -> step.listOmap(after, Bytes.of(prefix), PAGE)));
  }

  /** Runs the steps, again if need be, until their change commits. */
  <T> T change(Function<Change, T> steps) {
    for (Contention contention = new Contention(); ; contention.backOff()) {
      Change change = new Change();
      try {
        T result = steps.apply(change);
        if (change.commit()) {
          return result;
        }
      } finally {
        change.operation.discard();
      }
    }
  }

  /** Returns once no gateway uses what it has cached so far. */
  void announce() {
    cache = new ConcurrentHashMap<>();
    Rados.await(pool.notifyWatchers(OBJECT, Bytes.EMPTY, ANNOUNCEMENT_TIME));
  }

  /** Whether this gateway is the first, for about one interval, to ask to do a chore. */
  public boolean claim(String chore, Duration interval) {
    String key = "chore/" + chore;
    return change(
        change -> {
          ByteString last = change.read(key);
          long now = System.currentTimeMillis();
          if (last != null
              && Math.abs(now - Codec.decode(last, chore, Decoder::u64)) < interval.toMillis()) {
            return false;
          }
          change.put(key, Codec.encode(out -> out.u64(now)));
          return true;
        });
  }

  @Override
  public void close() {
    watch.close();
  }
}
