package io.lazuli.osd.clients;

import io.lazuli.osd.maps.MapStore;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.message.OsdMapMessage;
import io.lazuli.protocol.messenger.Peer;
import org.jspecify.annotations.Nullable;

/** One epoch, in the forms that clients get it. Each is encoded once, when it is first needed. */
final class ClientMaps {
  private final OsdMap map;
  private final MapStore history;
  private @Nullable OsdMapMessage stock;
  private @Nullable OsdMapMessage lastIncrements;
  private Epoch lastIncrementsAfter = Epoch.ZERO;

  ClientMaps(OsdMap map, MapStore history) {
    this.map = map;
    this.history = history;
  }

  OsdMap map() {
    return map;
  }

  /** A message that takes a client from an older epoch to at least this one. */
  synchronized OsdMapMessage after(Epoch known, Peer client) {
    if (!client.lazuli()) {
      if (stock == null) {
        stock = OsdMapMessage.forStockClient(map);
      }
      return stock;
    }
    if (lastIncrements == null || !lastIncrementsAfter.equals(known)) {
      lastIncrementsAfter = known;
      lastIncrements =
          history
              .incrementsAfter(known)
              .filter(message -> message.increments().containsKey(map.epoch()))
              .orElseGet(() -> OsdMapMessage.of(map, map.epoch(), map.epoch()));
    }
    return lastIncrements;
  }
}
