package io.lazuli.protocol.map.message;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.OsdMapIncrement;
import io.lazuli.protocol.map.ceph.CephMapDecoder;
import io.lazuli.protocol.map.ceph.StockMapEncoder;
import io.lazuli.protocol.map.codec.OsdMapCodec;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import io.lazuli.protocol.message.Received;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * OSD maps, from a monitor or an OSD to anybody. Lazuli's own peers get Lazuli's encoding and stock
 * clients get Ceph's; {@link #advance} reads both. It holds no buffers, so one message can be kept
 * and sent to many.
 *
 * <p>A subscription to "osdmap" from epoch 0 yields the newest whole map. One from a later epoch
 * yields every increment from there, after the oldest whole map if that epoch was trimmed.
 *
 * @param oldest the oldest epoch that the sender can supply; daemons may forget what is older
 * @param newest the newest epoch that the sender has, which this message need not reach
 */
public record OsdMapMessage(
    UUID fsid,
    Map<Epoch, ByteString> increments,
    Map<Epoch, ByteString> wholeMaps,
    Epoch oldest,
    Epoch newest)
    implements Message {

  public static final MessageType<OsdMapMessage> TYPE =
      new MessageType<>(41, "osd_map", 3, 1, OsdMapMessage::read);

  /**
   * One map that a message yielded.
   *
   * @param increment how it came from the epoch before; empty if it arrived whole
   */
  public record Step(OsdMap map, Optional<OsdMapIncrement> increment) {}

  public OsdMapMessage {
    increments = Collections.unmodifiableMap(new TreeMap<>(increments));
    wholeMaps = Collections.unmodifiableMap(new TreeMap<>(wholeMaps));
  }

  /** Consecutive increments, at least one, for a Lazuli peer. */
  public static OsdMapMessage of(List<OsdMapIncrement> increments, Epoch oldest, Epoch newest) {
    Map<Epoch, ByteString> encoded = new TreeMap<>();
    increments.forEach(increment -> encoded.put(increment.epoch(), OsdMapCodec.toBytes(increment)));
    return new OsdMapMessage(increments.get(0).fsid(), encoded, Map.of(), oldest, newest);
  }

  /** One whole map for a Lazuli peer. */
  public static OsdMapMessage of(OsdMap map, Epoch oldest, Epoch newest) {
    Map<Epoch, ByteString> whole = Map.of(map.epoch(), OsdMapCodec.toBytes(map));
    return new OsdMapMessage(map.fsid(), Map.of(), whole, oldest, newest);
  }

  /**
   * The newest map for a stock client in any older epoch. One that thereby skips epochs resends all
   * its requests. This places every PG, so keep the message for the whole epoch.
   */
  public static OsdMapMessage forStockClient(OsdMap map) {
    Map<Epoch, ByteString> whole = Map.of(map.epoch(), StockMapEncoder.encode(map));
    return new OsdMapMessage(map.fsid(), Map.of(), whole, map.epoch(), map.epoch());
  }

  /**
   * The maps after {@code current}, oldest first. They are consecutive, except that the first may
   * skip epochs that the sender no longer has. If they end before {@link #newest}, subscribe again
   * from the next epoch.
   *
   * @param current null for a receiver without a map
   * @throws DecodeException if a map is malformed
   */
  public List<Step> advance(@Nullable OsdMap current) {
    List<Step> steps = new ArrayList<>();
    OsdMap last = current == null ? OsdMap.empty(fsid) : current;
    for (Step step = next(last); step != null; step = next(step.map())) {
      steps.add(step);
    }
    return steps;
  }

  private @Nullable Step next(OsdMap last) {
    Epoch wanted = last.epoch().next();
    ByteString encoded = increments.get(wanted);
    if (encoded != null) {
      OsdMapIncrement increment =
          OsdMapCodec.recognises(encoded)
              ? OsdMapCodec.incrementOf(encoded)
              : CephMapDecoder.decodeIncrement(encoded, last);
      requireLabel(wanted, last.fsid(), increment.epoch(), increment.fsid());
      return new Step(last.apply(increment), Optional.of(increment));
    }
    boolean maySkip = last.epoch().equals(Epoch.ZERO) || !wanted.isAfter(oldest);
    for (Map.Entry<Epoch, ByteString> whole : wholeMaps.entrySet()) {
      if (whole.getKey().equals(wanted) || (maySkip && whole.getKey().isAfter(last.epoch()))) {
        OsdMap map =
            OsdMapCodec.recognises(whole.getValue())
                ? OsdMapCodec.mapOf(whole.getValue())
                : CephMapDecoder.decodeMap(whole.getValue());
        requireLabel(whole.getKey(), last.fsid(), map.epoch(), map.fsid());
        return new Step(map, Optional.empty());
      }
    }
    return null;
  }

  private static void requireLabel(Epoch expected, UUID cluster, Epoch epoch, UUID fsid) {
    if (!epoch.equals(expected) || !fsid.equals(cluster)) {
      throw new DecodeException(
          "expected OSD map %s of cluster %s, but got %s of %s"
              .formatted(expected, cluster, epoch, fsid));
    }
  }

  @Override
  public MessageType<?> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    out.uuid(fsid)
        .map(increments, (o, epoch) -> epoch.encode(o), Encoder::byteString)
        .map(wholeMaps, (o, epoch) -> epoch.encode(o), Encoder::byteString)
        .u32(oldest.value())
        .u32(newest.value());
  }

  private static OsdMapMessage read(Received got) {
    Decoder in = got.front();
    return new OsdMapMessage(
        in.uuid(),
        in.map(Epoch::decode, Decoder::byteString),
        in.map(Epoch::decode, Decoder::byteString),
        Epoch.decode(in),
        Epoch.decode(in));
  }

  @Override
  public String toString() {
    return "osd_map(increments " + increments.keySet() + ", whole " + wholeMaps.keySet() + ")";
  }
}
