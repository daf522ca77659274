package io.lazuli.rados.internal.step;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.op.OpArguments;
import io.lazuli.protocol.op.OpCode;
import io.lazuli.protocol.op.OpFlags;
import io.lazuli.protocol.op.OsdOp;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.data.Comparison;
import io.lazuli.rados.data.OmapPage;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;

/** The steps for extended attributes and the omap. */
public final class MetadataSteps {
  private MetadataSteps() {}

  public static Step<Void> setXattr(String name, Bytes value) {
    return Step.of(xattr(OpCode.SET_XATTR, name, value.asBuffer(), 0, 0));
  }

  public static Step<Void> removeXattr(String name) {
    return Step.of(xattr(OpCode.REMOVE_XATTR, name, Unpooled.EMPTY_BUFFER, 0, 0));
  }

  public static Step<Bytes> getXattr(String name) {
    return new Step<>(
        xattr(OpCode.GET_XATTR, name, Unpooled.EMPTY_BUFFER, 0, 0), false, 0, Bytes::copyOf);
  }

  public static Step<SortedMap<String, Bytes>> getXattrs() {
    return Step.decoding(
        OsdOp.of(OpCode.GET_XATTRS), in -> new TreeMap<>(in.map(Wire::readName, Wire::readBytes)));
  }

  public static Step<Void> compareXattr(String name, Comparison comparison, Bytes value) {
    return Step.of(
        xattr(
            OpCode.COMPARE_XATTR,
            name,
            value.asBuffer(),
            codeOf(comparison),
            OpFlags.Compare.AS_STRING));
  }

  public static Step<Void> compareXattr(String name, Comparison comparison, long value) {
    ByteBuf number = Wire.encode(out -> out.u64(value));
    return Step.of(
        xattr(OpCode.COMPARE_XATTR, name, number, codeOf(comparison), OpFlags.Compare.AS_NUMBER));
  }

  public static Step<Void> compareOmap(Bytes key, Comparison comparison, Bytes value) {
    return Step.of(
        omap(
            OpCode.OMAP_COMPARE,
            out ->
                Wire.writeBytes(Wire.writeBytes(out.u32(1), key), value).u32(codeOf(comparison))));
  }

  public static Step<Void> setOmap(Map<Bytes, Bytes> entries) {
    return Step.of(
        omap(
            OpCode.OMAP_SET_VALUES,
            out -> out.map(new TreeMap<>(entries), Wire::writeBytes, Wire::writeBytes)));
  }

  public static Step<Void> removeOmap(Collection<Bytes> keys) {
    return Step.of(
        omap(OpCode.OMAP_REMOVE_KEYS, out -> out.list(new TreeSet<>(keys), Wire::writeBytes)));
  }

  public static Step<Void> removeOmapRange(Bytes first, Bytes end) {
    return Step.of(
        omap(OpCode.OMAP_REMOVE_RANGE, out -> Wire.writeBytes(Wire.writeBytes(out, first), end)));
  }

  public static Step<Void> clearOmap() {
    return Step.of(OsdOp.of(OpCode.OMAP_CLEAR));
  }

  public static Step<Void> setOmapHeader(Bytes header) {
    return Step.of(omap(OpCode.OMAP_SET_HEADER, out -> out.raw(header.asBuffer())));
  }

  public static Step<Bytes> getOmapHeader() {
    return new Step<>(OsdOp.of(OpCode.OMAP_GET_HEADER), false, 0, Bytes::copyOf);
  }

  public static Step<SortedMap<Bytes, Bytes>> getOmap(Collection<Bytes> keys) {
    return Step.decoding(
        omap(
            OpCode.OMAP_GET_VALUES_BY_KEYS, out -> out.list(new TreeSet<>(keys), Wire::writeBytes)),
        MetadataSteps::entries);
  }

  public static Step<OmapPage<SortedMap<Bytes, Bytes>>> listOmap(
      Bytes after, Bytes prefix, int limit) {
    return Step.decoding(
        omap(
            OpCode.OMAP_GET_VALUES,
            out -> Wire.writeBytes(Wire.writeBytes(out, after).u64(limit), prefix)),
        in -> new OmapPage<>(entries(in), in.bool()));
  }

  public static Step<OmapPage<List<Bytes>>> listOmapKeys(Bytes after, int limit) {
    return Step.decoding(
        omap(OpCode.OMAP_GET_KEYS, out -> Wire.writeBytes(out, after).u64(limit)),
        in -> new OmapPage<>(in.list(Wire::readBytes), in.bool()));
  }

  private static SortedMap<Bytes, Bytes> entries(Decoder in) {
    return new TreeMap<>(in.map(Wire::readBytes, Wire::readBytes));
  }

  private static OsdOp xattr(OpCode code, String name, ByteBuf value, int comparison, int mode) {
    Bytes encodedName = Bytes.of(name);
    return OsdOp.of(
        code,
        OpArguments.compareXattr(encodedName.length(), value.readableBytes(), comparison, mode),
        Wire.encode(out -> out.raw(encodedName.asBuffer()).raw(value)));
  }

  private static OsdOp omap(OpCode code, Consumer<Encoder> body) {
    ByteBuf input = Wire.encode(body);
    return OsdOp.of(code, OpArguments.extent(0, input.readableBytes()), input);
  }

  private static int codeOf(Comparison comparison) {
    return switch (comparison) {
      case EQUAL -> OpFlags.Compare.EQUAL;
      case NOT_EQUAL -> OpFlags.Compare.NOT_EQUAL;
      case GREATER -> OpFlags.Compare.GREATER;
      case GREATER_OR_EQUAL -> OpFlags.Compare.GREATER_OR_EQUAL;
      case LESS -> OpFlags.Compare.LESS;
      case LESS_OR_EQUAL -> OpFlags.Compare.LESS_OR_EQUAL;
    };
  }
}
