package io.lazuli.monitor.state;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdMapIncrement;
import io.lazuli.protocol.map.codec.OsdMapCodec;
import io.lazuli.protocol.mon.LogEntry;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * One entry of the Raft log: all that changes together.
 *
 * @param baseVersion the state that it was drafted from; on any other it has no effect
 * @param trimTo the new oldest OSD map, or zero
 * @param rows new values by table and key; an empty one removes the key
 */
public record Change(
    long baseVersion,
    Optional<Roster> roster,
    Optional<OsdMapIncrement> increment,
    Epoch trimTo,
    Map<Table, Map<String, Optional<ByteString>>> rows,
    List<LogEntry> log) {
  private static final int VERSION = 1;

  public byte[] toBytes() {
    return Encoder.toBytes(out -> out.versioned(VERSION, VERSION, this::encode));
  }

  public static Change fromBytes(byte[] bytes) {
    return Decoder.of(bytes, "change").versioned("change", VERSION, (in, version) -> decode(in));
  }

  private void encode(Encoder out) {
    out.u64(baseVersion)
        .optional(roster, (o, changed) -> changed.encode(o))
        .optional(increment, OsdMapCodec::encode)
        .u32(trimTo.value())
        .map(rows, (o, table) -> table.encode(o), Change::encodeRows)
        .list(log, (o, entry) -> entry.encode(o));
  }

  private static void encodeRows(Encoder out, Map<String, Optional<ByteString>> rows) {
    out.map(rows, Encoder::string, (o, value) -> o.optional(value, Encoder::byteString));
  }

  private static Change decode(Decoder in) {
    return new Change(
        in.u64(),
        in.optional(Roster::decode),
        in.optional(OsdMapCodec::decodeIncrement),
        Epoch.decode(in),
        in.map(
            Table::decode,
            rows -> rows.map(Decoder::string, value -> value.optional(Decoder::byteString))),
        in.list(LogEntry::decode));
  }
}
