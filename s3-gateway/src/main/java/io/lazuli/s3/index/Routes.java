package io.lazuli.s3.index;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.index.RowKey;
import io.lazuli.protocol.index.Table;
import io.lazuli.rados.data.Bytes;
import io.lazuli.s3.model.Codec;
import java.util.Map;
import java.util.NavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;

/**
 * Where to start looking for a name. A shard's first name never changes, so a route may lead to a
 * shard that lies too early in the chain, but never to one too late. Thread-safe.
 */
final class Routes {
  private static final byte STORED = 'r';
  private static final int MAX_KNOWN = 1 << 14;

  private final Shard root;
  private final NavigableMap<ByteString, Long> known = new ConcurrentSkipListMap<>();

  Routes(Shard root) {
    this.root = root;
  }

  Shard shardFor(ByteString name) {
    Map.Entry<ByteString, Long> route = known.floorEntry(name);
    return route == null ? root : root.sibling(route.getValue());
  }

  /** Notes a shard that serves. */
  void learn(ByteString low, long shard) {
    if (known.size() >= MAX_KNOWN) {
      known.clear();
    }
    known.put(low, shard);
  }

  /** Tells all gateways of a shard that serves. */
  void publish(ByteString low, long shard) {
    ByteString route = Codec.encode(out -> out.byteString(low).u64(shard));
    root.execute(
        Shard.housekeeping()
            .assertExists()
            .setOmap(Map.of(Bytes.wrap(descending(low)), Bytes.wrap(route.array()))));
    learn(low, shard);
  }

  /** Learns the best published route to a name, however many shards there are, in one trip. */
  void fetch(ByteString name) {
    byte[] justBefore = descending(name);
    justBefore[justBefore.length - 1]--;
    for (Bytes stored : root.list(new byte[] {STORED}, justBefore, 1).entries().values()) {
      Map.Entry<ByteString, Long> route =
          Codec.decode(
              ByteString.wrap(stored.toArray()),
              "route",
              in -> Map.entry(in.byteString(), in.u64()));
      learn(route.getKey(), route.getValue());
    }
  }

  /** An omap is only searched upwards, so routes lie in it in reverse order. */
  private static byte[] descending(ByteString name) {
    byte[] key = RowKey.of(Table.VERSIONS, name).stored();
    key[0] = STORED;
    for (int i = 1; i < key.length; i++) {
      key[i] = (byte) ~key[i];
    }
    return key;
  }
}
