package io.lazuli.osd.ops.steps;

import static io.lazuli.protocol.encoding.Errno.E2BIG;
import static io.lazuli.protocol.encoding.Errno.ECANCELED;
import static io.lazuli.protocol.encoding.Errno.EFBIG;
import static io.lazuli.protocol.encoding.Errno.EINVAL;

import io.lazuli.bluestore.Bytes;
import io.lazuli.osd.object.Limits;
import io.lazuli.osd.object.Refusal;
import io.lazuli.osd.ops.draft.ObjectDraft;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.op.OpFlags.Compare;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.util.Arrays;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;

/** The steps on an object's key-value map. */
final class OmapSteps {
  /** Entries, and whether more follow them. */
  private record Page(SortedMap<Bytes, Bytes> entries, boolean more) {}

  private OmapSteps() {}

  static void encode(Encoder out, SortedMap<Bytes, Bytes> entries) {
    out.map(entries, OmapSteps::encodeBytes, OmapSteps::encodeBytes);
  }

  static void getKeys(Run run, Decoder in) {
    Page page = page(run.object, bytes(in), in.u64(), Bytes.EMPTY);
    run.output(out -> out.list(page.entries.keySet(), OmapSteps::encodeBytes).bool(page.more));
  }

  static void getValues(Run run, Decoder in) {
    Page page = page(run.object, bytes(in), in.u64(), bytes(in));
    run.output(
        out ->
            out.map(page.entries, OmapSteps::encodeBytes, OmapSteps::encodeBytes).bool(page.more));
  }

  static void getByKeys(Run run, Decoder in) {
    SortedMap<Bytes, Bytes> found = new TreeMap<>();
    for (int left = count(in); left > 0; left--) {
      found.computeIfAbsent(bytes(in), run.object::omapGet);
    }
    run.output(out -> encode(out, found));
  }

  /** The stored value stands on the left, unlike an xattr's. A missing one is empty. */
  static void compare(ObjectDraft object, Decoder in) {
    object.requireExists();
    for (int left = count(in); left > 0; left--) {
      Bytes stored = Objects.requireNonNullElse(object.omapGet(bytes(in)), Bytes.EMPTY);
      // By signed bytes, as Ceph does on x86, although keys and xattrs go by unsigned ones.
      int order = Arrays.compare(stored.array(), in.bytes());
      int comparison = in.u32();
      Refusal.unless(
          comparison == Compare.EQUAL
              || comparison == Compare.LESS
              || comparison == Compare.GREATER,
          EINVAL);
      Refusal.unless(XattrSteps.holds(comparison, order), ECANCELED);
    }
  }

  static void set(ObjectDraft object, Decoder in) {
    object.create();
    for (int left = count(in); left > 0; left--) {
      object.omapSet(bytes(in), value(in.buffer()));
    }
  }

  static void setHeader(ObjectDraft object, ByteBuf header) {
    object.omapSetHeader(value(header));
  }

  static void remove(ObjectDraft object, Decoder in) {
    object.requireExists();
    object.create();
    for (int left = count(in); left > 0; left--) {
      object.omapRemove(bytes(in));
    }
  }

  static void removeRange(ObjectDraft object, Decoder in) {
    object.omapRemoveRange(bytes(in), bytes(in));
  }

  private static Page page(ObjectDraft object, Bytes after, long unsignedLimit, Bytes prefix) {
    int limit =
        unsignedLimit < 0
            ? Limits.OMAP_PAGE_ENTRIES
            : (int) Math.min(unsignedLimit, Limits.OMAP_PAGE_ENTRIES);
    Bytes from = prefix.compareTo(after) > 0 ? prefix : after.successor();
    Bytes end = prefix.prefixEnd();
    NavigableMap<Bytes, Bytes> entries =
        object.omapRange(from, end, limit + 1, Limits.OMAP_PAGE_BYTES);
    if (entries.size() > limit) {
      return new Page(entries.headMap(entries.lastKey()), true);
    }
    long bytes =
        entries.entrySet().stream()
            .mapToLong(entry -> (long) entry.getKey().length() + entry.getValue().length())
            .sum();
    boolean more =
        bytes >= Limits.OMAP_PAGE_BYTES
            && !object.omapRange(entries.lastKey().successor(), end, 1, 1).isEmpty();
    return new Page(entries, more);
  }

  private static int count(Decoder in) {
    int count = in.count(Integer.BYTES);
    Refusal.unless(count <= Limits.REQUEST_CHANGES, E2BIG);
    return count;
  }

  private static Bytes value(ByteBuf sent) {
    Refusal.unless(sent.readableBytes() <= Limits.OMAP_VALUE_BYTES, EFBIG);
    return Bytes.wrap(ByteBufUtil.getBytes(sent));
  }

  private static Bytes bytes(Decoder in) {
    return Bytes.wrap(in.bytes());
  }

  private static void encodeBytes(Encoder out, Bytes bytes) {
    out.bytes(bytes.array());
  }
}
