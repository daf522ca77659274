package io.lazuli.osd.peer;

import io.lazuli.bluestore.AllocationHint;
import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectStat;
import io.lazuli.bluestore.SparseData;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.osd.copy.Missing;
import io.lazuli.osd.log.Fields;
import io.lazuli.osd.log.Version;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import org.jspecify.annotations.Nullable;

/**
 * A copy's answer to a {@link ShardQuery}. What was not asked for is null or empty.
 *
 * @param version of the head as stored there, zero if there is none. The copy answers with what it
 *     has, so the reader must check this
 * @param missing what the copy itself knows that it lacks of the object, or null
 * @param ranges the parts of the requested range that are not holes
 * @param data their bytes, one after another
 */
public record ShardData(
    Status status,
    Version version,
    @Nullable Missing missing,
    @Nullable ObjectStat stat,
    Map<Long, Version> clones,
    @Nullable OmapPage omap,
    List<SparseData.Range> ranges,
    ByteBuf data) {
  /** The answer of an OSD that is down or has no copy. */
  public static final ShardData ABSENT = failed(Status.ABSENT, Version.ZERO);

  /** Whether the read worked. */
  public enum Status {
    FOUND,
    ABSENT,
    DAMAGED
  }

  /** Some omap entries; if {@code more}, go on after the last. */
  public record OmapPage(Bytes header, NavigableMap<Bytes, Bytes> entries, boolean more) {}

  public static ShardData failed(Status status, Version version) {
    return new ShardData(
        status, version, null, null, Map.of(), null, List.of(), Unpooled.EMPTY_BUFFER);
  }

  public ShardData with(ObjectStat other) {
    return new ShardData(status, version, missing, other, clones, omap, ranges, data);
  }

  public ShardData with(SparseData read) {
    return new ShardData(status, version, missing, stat, clones, omap, read.ranges(), read.data());
  }

  static ShardData decode(Decoder in, ByteBuf data) {
    return new ShardData(
        Fields.constant(in, Status.class),
        Version.decode(in),
        Fields.flag(in) ? Missing.decode(in) : null,
        Fields.flag(in) ? decodeStat(in) : null,
        Fields.map(in, Decoder::signed, Version::decode),
        Fields.flag(in) ? new OmapPage(Fields.bytes(in), decodeMap(in), Fields.flag(in)) : null,
        Fields.list(in, range -> new SparseData.Range(range.varint(), range.varint())),
        data);
  }

  void encode(Encoder out) {
    Fields.put(out, status);
    version.encode(out);
    Fields.put(out, missing != null);
    if (missing != null) {
      missing.encode(out);
    }
    Fields.put(out, stat != null);
    if (stat != null) {
      AllocationHint hint = stat.hint();
      encodeMap(out.varint(stat.size()), stat.attributes());
      out.varint(hint.expectedObjectBytes()).varint(hint.expectedWriteBytes()).u32(hint.flags());
    }
    Fields.put(out, clones, Encoder::signed, Version::encode);
    Fields.put(out, omap != null);
    if (omap != null) {
      Fields.put(out, omap.header);
      encodeMap(out, omap.entries);
      Fields.put(out, omap.more);
    }
    Fields.put(out, ranges, (range, to) -> to.varint(range.offset()).varint(range.length()));
  }

  private static ObjectStat decodeStat(Decoder in) {
    return new ObjectStat(
        in.varint(), decodeMap(in), new AllocationHint(in.varint(), in.varint(), in.u32()));
  }

  private static NavigableMap<Bytes, Bytes> decodeMap(Decoder in) {
    return Fields.map(in, Fields::bytes, Fields::bytes);
  }

  private static void encodeMap(Encoder out, Map<Bytes, Bytes> entries) {
    Fields.put(out, entries, Fields::put, (value, to) -> Fields.put(to, value));
  }
}
