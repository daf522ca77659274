package io.lazuli.osd.scrub;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.log.Version;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.map.Epoch;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;

/** The messages between scrubbers, and the record that a PG stores. */
final class ScrubCodec {
  private static final int VERSION = 1;

  /** A message about the chunk with this number. */
  sealed interface Message {}

  /** From the primary: summarise this range. It ends any scan that is under way. */
  record Scan(long chunk, ScrubRange range, boolean deep) implements Message {}

  record Scanned(long chunk, List<ObjectSummary> objects) implements Message {}

  private ScrubCodec() {}

  static ByteBuf encode(Message message) {
    return Unpooled.wrappedBuffer(
        Encoder.toBytes(outer -> outer.versioned(VERSION, 1, out -> write(out, message))));
  }

  static Message decodeMessage(ByteBuf bytes) {
    return new Decoder(bytes, "scrub message").versioned("scrub", VERSION, (in, v) -> read(in));
  }

  static Bytes encode(ScrubRecord record) {
    return Bytes.wrap(
        Encoder.toBytes(
            out -> {
              int mark = out.begin(VERSION, 1);
              out.time(record.last()).time(record.lastDeep()).u64(record.errors());
              out.list(record.findings(), ScrubCodec::writeFinding).end(mark);
            }));
  }

  static ScrubRecord decodeRecord(Bytes bytes) {
    return Decoder.of(bytes.array(), "scrub record")
        .versioned(
            "record",
            VERSION,
            (in, version) ->
                new ScrubRecord(in.time(), in.time(), in.u64(), in.list(ScrubCodec::readFinding)));
  }

  private static void write(Encoder out, Message message) {
    if (message instanceof Scan scan) {
      writeId(out.bool(true).u64(scan.chunk()), scan.range().from());
      out.optional(Optional.ofNullable(scan.range().to()), ScrubCodec::writeId).bool(scan.deep());
    } else if (message instanceof Scanned scanned) {
      out.bool(false).u64(scanned.chunk()).list(scanned.objects(), ScrubCodec::writeSummary);
    }
  }

  private static Message read(Decoder in) {
    if (in.bool()) {
      return new Scan(
          in.u64(),
          new ScrubRange(readId(in), in.optional(ScrubCodec::readId).orElse(null)),
          in.bool());
    }
    return new Scanned(in.u64(), in.list(ScrubCodec::readSummary));
  }

  private static void writeSummary(Encoder out, ObjectSummary object) {
    writeId(out, object.id());
    out.u32(object.version().epoch().value()).u64(object.version().counter());
    out.bool(object.damaged()).u64(object.size()).u32(object.attributes()).u32(object.omap());
    out.bytes(object.data().array());
  }

  private static ObjectSummary readSummary(Decoder in) {
    return new ObjectSummary(
        readId(in),
        new Version(Epoch.decode(in), in.u64()),
        in.bool(),
        in.u64(),
        in.u32(),
        in.u32(),
        Bytes.wrap(in.bytes()));
  }

  @SuppressWarnings("EnumOrdinal") // The position is the format.
  private static void writeFinding(Encoder out, Finding finding) {
    writeId(out, finding.head());
    out.map(
        finding.faults(),
        (key, member) -> key.u32(member.osd()).u32(member.shard()),
        (value, fault) -> value.u8(fault.ordinal()));
  }

  private static Finding readFinding(Decoder in) {
    return new Finding(
        readId(in),
        new TreeMap<>(in.map(key -> new Member(key.u32(), key.u32()), ScrubCodec::readFault)));
  }

  private static Finding.Fault readFault(Decoder in) {
    int position = in.u8();
    if (position >= Finding.Fault.values().length) {
      throw in.malformed("unknown fault " + position);
    }
    return List.of(Finding.Fault.values()).get(position);
  }

  private static void writeId(Encoder out, ObjectId id) {
    out.u64(id.pool()).u32(id.hash()).bytes(id.namespace().array()).bytes(id.locator().array());
    out.bytes(id.name().array()).u64(id.snapshot()).u64(id.generation());
  }

  private static ObjectId readId(Decoder in) {
    return new ObjectId(
        in.u64(),
        ObjectId.NO_SHARD,
        ObjectId.Kind.USER,
        in.u32(),
        Bytes.wrap(in.bytes()),
        Bytes.wrap(in.bytes()),
        Bytes.wrap(in.bytes()),
        in.u64(),
        in.u64());
  }
}
