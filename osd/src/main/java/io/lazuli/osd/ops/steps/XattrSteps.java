package io.lazuli.osd.ops.steps;

import static io.lazuli.protocol.encoding.Errno.ECANCELED;
import static io.lazuli.protocol.encoding.Errno.EFBIG;
import static io.lazuli.protocol.encoding.Errno.EINVAL;
import static io.lazuli.protocol.encoding.Errno.ENODATA;
import static io.lazuli.protocol.encoding.Errno.EOVERFLOW;

import io.lazuli.bluestore.Bytes;
import io.lazuli.osd.object.Limits;
import io.lazuli.osd.object.Refusal;
import io.lazuli.osd.ops.draft.ObjectDraft;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.op.OpFlags.Compare;
import io.lazuli.protocol.op.OsdOp;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.Objects;

/** The steps on one xattr. Their input is the name and then the value, without lengths. */
final class XattrSteps {
  /** What a comparison that holds returns. */
  private static final int TRUE = 1;

  private static final long MAX_BEFORE_NEXT_DIGIT = Long.divideUnsigned(-1, 10);

  private XattrSteps() {}

  static Bytes name(OsdOp step, Decoder in) {
    return Bytes.wrap(in.raw(step.arguments().xattrNameLength()));
  }

  static void get(Run run, OsdOp step) {
    Bytes value = run.object.xattr(name(step, step.inputDecoder()));
    if (value == null) {
      throw new Refusal(ENODATA);
    }
    run.object.chargeHeap(value.length(), EOVERFLOW);
    run.output(Unpooled.wrappedBuffer(value.array()));
  }

  static void set(ObjectDraft object, OsdOp step) {
    Decoder in = step.inputDecoder();
    Bytes name = name(step, in);
    ByteBuf value = in.slice(step.arguments().xattrValueLength());
    Refusal.unless(value.readableBytes() <= Limits.XATTR_TOTAL_BYTES, EFBIG);
    object.setXattr(name, Bytes.wrap(ByteBufUtil.getBytes(value)));
  }

  /** The client's value stands on the left. A missing xattr is empty, or zero. */
  static int compare(Run run, OsdOp step) {
    Decoder in = step.inputDecoder();
    Bytes stored = Objects.requireNonNullElse(run.object.xattr(name(step, in)), Bytes.EMPTY);
    int order =
        switch (step.arguments().comparisonMode()) {
          case Compare.AS_STRING -> value(step, in).compareTo(stored);
          case Compare.AS_NUMBER -> Long.compareUnsigned(in.u64(), parseDecimal(stored.array()));
          default -> throw new Refusal(EINVAL);
        };
    Refusal.unless(holds(step.arguments().comparison(), order), ECANCELED);
    return TRUE;
  }

  static boolean holds(int comparison, int order) {
    return switch (comparison) {
      case Compare.EQUAL -> order == 0;
      case Compare.NOT_EQUAL -> order != 0;
      case Compare.GREATER -> order > 0;
      case Compare.GREATER_OR_EQUAL -> order >= 0;
      case Compare.LESS -> order < 0;
      case Compare.LESS_OR_EQUAL -> order <= 0;
      default -> throw new Refusal(EINVAL);
    };
  }

  private static Bytes value(OsdOp step, Decoder in) {
    return Bytes.wrap(in.raw(step.arguments().xattrValueLength()));
  }

  /** As C's strtoull: blanks, a sign and digits, up to the first byte that is none of those. */
  private static long parseDecimal(byte[] text) {
    int at = 0;
    while (at < text.length && (text[at] == ' ' || (text[at] >= '\t' && text[at] <= '\r'))) {
      at++;
    }
    boolean negative = at < text.length && text[at] == '-';
    if (negative || (at < text.length && text[at] == '+')) {
      at++;
    }
    long value = 0;
    for (; at < text.length && text[at] >= '0' && text[at] <= '9'; at++) {
      long next = value * 10 + (text[at] - '0');
      if (Long.compareUnsigned(value, MAX_BEFORE_NEXT_DIGIT) > 0
          || Long.compareUnsigned(next, value * 10) < 0) {
        return -1;
      }
      value = next;
    }
    return negative ? -value : value;
  }
}
