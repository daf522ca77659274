package io.lazuli.osd.maps;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.Transaction;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.codec.OsdMapCodec;
import io.lazuli.protocol.map.message.OsdMapMessage;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The maps that an OSD has seen: every epoch as an increment, and a whole map now and then and
 * after every gap. One thread changes it; any thread may read.
 *
 * <p>A map may be acted on as soon as it is queued. The store commits in order, so nothing that a
 * PG writes because of a map can survive a crash without it.
 */
public final class MapStore {
  static final int EPOCHS_PER_WHOLE_MAP = 64;

  private static final int CACHED_MAPS = 32;
  private static final long MAX_SHARED_BYTES = 4L << 20;
  private static final ObjectId OBJECT = CollectionId.META.internalObject("osd");
  private static final Bytes SUPERBLOCK_KEY = Bytes.of("superblock");
  private static final byte WHOLE = 'w';
  private static final byte INCREMENT = 'i';

  private final ObjectStore store;
  private final Map<Epoch, OsdMap> recent = new LinkedHashMap<>(CACHED_MAPS, 0.75f, true);
  private volatile Superblock superblock;
  private volatile OsdMap newest;

  private MapStore(ObjectStore store, UUID fsid, Superblock superblock) {
    this.store = store;
    this.superblock = superblock;
    newest = OsdMap.empty(fsid);
  }

  /** Loads the superblock and the newest map. A freshly formatted store starts with none. */
  public static MapStore open(ObjectStore store, UUID fsid) {
    if (!store.collections().containsKey(CollectionId.META)) {
      MapStore maps = new MapStore(store, fsid, Superblock.FRESH);
      maps.submit(new Transaction().createCollection(CollectionId.META, 0), Superblock.FRESH);
      return maps;
    }
    MapStore maps =
        new MapStore(store, fsid, Superblock.decode(value(store, SUPERBLOCK_KEY).array()));
    Epoch epoch = maps.superblock.newest();
    if (epoch.isAfter(Epoch.ZERO)) {
      maps.newest = Objects.requireNonNull(maps.get(epoch), "the newest map is missing");
    }
    return maps;
  }

  /** The start of the unbroken run of maps that ends with the newest; zero at first. */
  public Epoch oldest() {
    return superblock.oldest();
  }

  /** The newest map; the empty one of epoch zero at first. */
  public OsdMap newest() {
    return newest;
  }

  /** Returns a stored map, or null if its epoch was trimmed, skipped or is yet to come. */
  public synchronized @Nullable OsdMap get(Epoch epoch) {
    OsdMap map = recent.get(epoch);
    if (map == null && !epoch.isAfter(superblock.newest())) {
      map = rebuild(epoch);
      if (map != null) {
        remember(map);
      }
    }
    return map;
  }

  /**
   * Stores the maps of a message that are new, and returns them, oldest first. {@link #oldest}
   * moves up to the sender's, but what lies before stays readable until {@link #trim}.
   */
  public List<OsdMap> append(OsdMapMessage message) {
    List<OsdMapMessage.Step> steps = message.advance(newest);
    if (steps.isEmpty()) {
      return List.of();
    }
    Transaction transaction = new Transaction();
    List<Epoch> wholeMaps = new ArrayList<>(superblock.wholeMaps());
    for (OsdMapMessage.Step step : steps) {
      Epoch epoch = step.map().epoch();
      step.increment()
          .ifPresent(change -> put(transaction, INCREMENT, epoch, OsdMapCodec.toBytes(change)));
      if (step.increment().isEmpty()
          || wholeMaps.isEmpty()
          || epoch.value() % EPOCHS_PER_WHOLE_MAP == 0) {
        put(transaction, WHOLE, epoch, OsdMapCodec.toBytes(step.map()));
        wholeMaps.add(epoch);
      }
    }
    List<OsdMap> maps = steps.stream().map(OsdMapMessage.Step::map).toList();
    OsdMap last = maps.get(maps.size() - 1);
    Epoch first = maps.get(0).epoch();
    boolean continues = !superblock.wholeMaps().isEmpty() && first.equals(newest.epoch().next());
    Epoch oldest = continues ? Epoch.max(oldest(), Epoch.min(message.oldest(), first)) : first;
    submit(transaction, new Superblock(oldest, last.epoch(), wholeMaps));
    maps.forEach(this::remember);
    newest = last;
    return maps;
  }

  /** Forgets what is not needed from {@code keepFrom} on, which is at most {@link #oldest}. */
  public void trim(Epoch keepFrom) {
    Epoch base = wholeMapFor(keepFrom);
    if (base == null || base.equals(superblock.wholeMaps().get(0))) {
      return;
    }
    Transaction transaction =
        new Transaction()
            .omapRemoveRange(OBJECT, key(WHOLE, Epoch.ZERO), key(WHOLE, base))
            .omapRemoveRange(OBJECT, key(INCREMENT, Epoch.ZERO), key(INCREMENT, base));
    List<Epoch> kept = superblock.wholeMaps().stream().filter(e -> e.isAtLeast(base)).toList();
    synchronized (this) {
      superblock = new Superblock(superblock.oldest(), superblock.newest(), kept);
      recent.keySet().removeIf(base::isAfter);
    }
    submit(transaction, superblock);
  }

  /**
   * The next increments for a Lazuli peer that has {@code known}, if they are stored. The message
   * never invites it to skip epochs, which only a monitor may decide.
   */
  public Optional<OsdMapMessage> incrementsAfter(Epoch known) {
    OsdMap latest = newest;
    if (known.isAtLeast(latest.epoch()) || known.isBefore(Epoch.FIRST)) {
      return Optional.empty();
    }
    Map<Epoch, ByteString> increments = new TreeMap<>();
    for (ByteString increment : increments(known, latest.epoch(), MAX_SHARED_BYTES)) {
      increments.put(new Epoch(known.value() + increments.size() + 1), increment);
    }
    return increments.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new OsdMapMessage(latest.fsid(), increments, Map.of(), Epoch.FIRST, latest.epoch()));
  }

  private @Nullable OsdMap rebuild(Epoch epoch) {
    OsdMap map = recent.get(epoch.previous());
    Epoch base = wholeMapFor(epoch);
    if (base == null) {
      return null;
    }
    if (map == null || base.equals(epoch)) {
      map = OsdMapCodec.mapOf(ByteString.wrap(value(store, key(WHOLE, base)).array()));
    }
    for (ByteString increment : increments(map.epoch(), epoch, Long.MAX_VALUE)) {
      map = map.apply(OsdMapCodec.incrementOf(increment));
    }
    return map.epoch().equals(epoch) ? map : null;
  }

  /** The increments that follow {@code after} without a gap, up to {@code last}. */
  private List<ByteString> increments(Epoch after, Epoch last, long maxBytes) {
    List<ByteString> found = new ArrayList<>();
    Epoch next = after.next();
    Bytes end = key(INCREMENT, last.next());
    for (Map.Entry<Bytes, Bytes> entry :
        store
            .omapRange(OBJECT, key(INCREMENT, next), end, EPOCHS_PER_WHOLE_MAP, maxBytes)
            .entrySet()) {
      if (!entry.getKey().equals(key(INCREMENT, next))) {
        break;
      }
      found.add(ByteString.wrap(entry.getValue().array()));
      next = next.next();
    }
    return found;
  }

  private @Nullable Epoch wholeMapFor(Epoch epoch) {
    Epoch base = null;
    for (Epoch whole : superblock.wholeMaps()) {
      if (!whole.isAfter(epoch)) {
        base = whole;
      }
    }
    return base;
  }

  private synchronized void remember(OsdMap map) {
    recent.put(map.epoch(), map);
    if (recent.size() > CACHED_MAPS) {
      recent.remove(recent.keySet().iterator().next());
    }
  }

  private void submit(Transaction transaction, Superblock changed) {
    transaction.omapSet(OBJECT, SUPERBLOCK_KEY, Bytes.wrap(changed.encode()));
    store.submit(transaction, Runnable::run, () -> {});
    superblock = changed;
  }

  private static void put(Transaction transaction, byte kind, Epoch epoch, ByteString encoded) {
    transaction.omapSet(OBJECT, key(kind, epoch), Bytes.wrap(encoded.array()));
  }

  private static Bytes value(ObjectStore store, Bytes key) {
    Bytes value = store.omapGet(OBJECT, List.of(key)).get(key);
    if (value == null) {
      throw new IllegalStateException("the OSD's own records are incomplete; run lazuli fsck");
    }
    return value;
  }

  private static Bytes key(byte kind, Epoch epoch) {
    return Bytes.wrap(ByteBuffer.allocate(5).put(kind).putInt(epoch.value()).array());
  }
}
