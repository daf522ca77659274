package io.lazuli.monitor.state;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.OsdMapIncrement;
import io.lazuli.protocol.map.codec.OsdMapCodec;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The OSD maps that are kept: the oldest whole, then increments up to the newest. */
public record MapHistory(OsdMap oldest, List<OsdMapIncrement> increments, OsdMap newest) {
  public MapHistory {
    increments = List.copyOf(increments);
  }

  static MapHistory startingAt(OsdMap map) {
    return new MapHistory(map, List.of(), map);
  }

  /** The map of an epoch, if it is kept. */
  public Optional<OsdMap> at(Epoch epoch) {
    if (epoch.isBefore(oldest.epoch()) || epoch.isAfter(newest.epoch())) {
      return Optional.empty();
    }
    return Optional.of(
        epoch.equals(newest.epoch())
            ? newest
            : replay(oldest, increments.subList(0, indexAfter(epoch))));
  }

  /** The increments that follow a kept epoch. */
  public List<OsdMapIncrement> after(Epoch epoch) {
    return increments.subList(indexAfter(epoch), increments.size());
  }

  MapHistory with(OsdMapIncrement increment) {
    OsdMap next = newest.apply(increment);
    if (newest.epoch().equals(Epoch.ZERO)) {
      return startingAt(next);
    }
    List<OsdMapIncrement> longer = new ArrayList<>(increments);
    longer.add(increment);
    return new MapHistory(oldest, longer, next);
  }

  MapHistory trimmedTo(Epoch epoch) {
    return at(epoch).map(map -> new MapHistory(map, after(epoch), newest)).orElse(this);
  }

  void encode(Encoder out) {
    OsdMapCodec.encode(out, oldest);
    out.list(increments, OsdMapCodec::encode);
  }

  static MapHistory decode(Decoder in) {
    OsdMap oldest = OsdMapCodec.decodeMap(in);
    List<OsdMapIncrement> increments = in.list(OsdMapCodec::decodeIncrement);
    return new MapHistory(oldest, increments, replay(oldest, increments));
  }

  private int indexAfter(Epoch epoch) {
    return epoch.value() - oldest.epoch().value();
  }

  private static OsdMap replay(OsdMap from, List<OsdMapIncrement> increments) {
    OsdMap map = from;
    for (OsdMapIncrement increment : increments) {
      map = map.apply(increment);
    }
    return map;
  }
}
