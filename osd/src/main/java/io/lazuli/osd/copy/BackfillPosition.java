package io.lazuli.osd.copy;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.osd.log.Fields;
import org.jspecify.annotations.Nullable;

/**
 * How much of a copy its log speaks for. An object that the position covers is either current or
 * listed as missing. Beyond it lies whatever was left there, which backfill will compare.
 *
 * @param last the last head covered so far; null at the start and at the end
 */
public record BackfillPosition(boolean isComplete, @Nullable ObjectId last) {
  public static final BackfillPosition START = new BackfillPosition(false, null);
  public static final BackfillPosition COMPLETE = new BackfillPosition(true, null);

  public static BackfillPosition through(ObjectId head) {
    return new BackfillPosition(false, head);
  }

  public static BackfillPosition decode(Decoder in) {
    return new BackfillPosition(Fields.flag(in), Fields.flag(in) ? Fields.head(in) : null);
  }

  public void encode(Encoder out) {
    Fields.put(out, isComplete);
    Fields.put(out, last != null);
    if (last != null) {
      Fields.put(out, last);
    }
  }

  public boolean covers(ObjectId head) {
    return isComplete || (last != null && head.compareTo(last) <= 0);
  }

  /** The one of two positions that covers less. */
  public BackfillPosition min(BackfillPosition other) {
    return !other.isComplete && (other.last == null || covers(other.last)) ? other : this;
  }

  @Override
  public String toString() {
    return isComplete ? "MAX" : last == null ? "MIN" : last.toString();
  }
}
