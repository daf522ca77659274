package io.lazuli.osd.ops.draft;

import static io.lazuli.protocol.encoding.Errno.EOVERFLOW;

import io.lazuli.device.Blocks;
import io.lazuli.osd.object.Limits;
import io.lazuli.osd.object.Refusal;
import io.lazuli.osd.task.DataRange;
import io.netty.buffer.ByteBuf;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The data that a request has been given, and the ranges that it still lacks. */
public final class FetchedData implements AutoCloseable {
  /** The store reads whole checksum units, of up to 64 KiB, at both ends of a range. */
  private static final long MAX_MARGIN_BYTES = 128 << 10;

  private final Map<DataRange, ByteBuf> supplied = new HashMap<>(2);
  private final Set<DataRange> missing = new LinkedHashSet<>(2);
  private long requestedBytes;
  private long marginBytes = MAX_MARGIN_BYTES;
  private int rangeCount;

  /** Ends a step that cannot go on before its data is fetched. */
  public static final class Missing extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private Missing() {
      super("the data is being fetched; the step will run again", null, false, false);
    }
  }

  public void supply(DataRange range, ByteBuf data) {
    if (data.readableBytes() != range.length() || supplied.containsKey(range)) {
      int length = data.readableBytes();
      data.release();
      throw new IllegalArgumentException(length + " bytes were supplied for " + range);
    }
    supplied.put(range, data);
  }

  public boolean isIncomplete() {
    return !missing.isEmpty();
  }

  /** Returns the ranges that were asked for in vain, and forgets them. */
  public List<DataRange> takeMissing() {
    List<DataRange> ranges = List.copyOf(missing);
    missing.clear();
    return ranges;
  }

  /** What the ranges that have been supplied or asked for may take. One margin is free. */
  public long requestedBytes() {
    return requestedBytes + Math.max(0, rangeCount - 1) * marginBytes;
  }

  /** Notes that no read goes beyond a size, and so none has a larger margin. */
  void confineTo(long objectBytes) {
    marginBytes = Math.min(MAX_MARGIN_BYTES, Blocks.roundUp(objectBytes));
  }

  /** Takes back ranges that {@link #takeMissing} gave, and that will not be fetched after all. */
  public void withdraw(List<DataRange> ranges) {
    ranges.forEach(range -> requestedBytes -= range.length());
    rangeCount -= ranges.size();
  }

  /** Lends a range's bytes, or notes that they are wanted and returns null. */
  @Nullable ByteBuf get(DataRange range) {
    ByteBuf data = supplied.get(range);
    if (data == null && !missing.contains(range)) {
      Refusal.unless(
          requestedBytes + rangeCount * marginBytes + range.length() <= Limits.REQUEST_WORK_BYTES,
          EOVERFLOW);
      rangeCount++;
      requestedBytes += range.length();
      missing.add(range);
    }
    return data;
  }

  /** Ends the step that got null from a read. */
  public static ByteBuf require(@Nullable ByteBuf data) {
    if (data == null) {
      throw new Missing();
    }
    return data;
  }

  @Override
  public void close() {
    supplied.values().forEach(ByteBuf::release);
    supplied.clear();
  }
}
