package io.lazuli.protocol.index;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A shard's place in its index. Shards form a chain in the order of their names.
 *
 * @param low the first name, which never changes
 * @param high the next shard's first name; empty in the last shard
 * @param inherited what the shard held when it began to serve; null while it is being loaded
 * @param seal if not zero, the revision of the bucket that somebody set out to delete
 */
public record Shape(
    ByteString low,
    ByteString high,
    long next,
    @Nullable Totals inherited,
    long seal,
    @Nullable Split split) {
  /** The only shard of a new index. */
  public static final Shape WHOLE =
      new Shape(ByteString.EMPTY, ByteString.EMPTY, 0, Totals.ZERO, 0, null);

  public boolean isActive() {
    return inherited != null;
  }

  public boolean isLast() {
    return high.isEmpty();
  }

  public boolean covers(ByteString name) {
    return name.compareTo(low) >= 0 && (isLast() || name.compareTo(high) < 0);
  }

  public Shape with(@Nullable Split other) {
    return new Shape(low, high, next, inherited, seal, other);
  }

  public Shape sealedBy(long revision) {
    return new Shape(low, high, next, inherited, revision, split);
  }

  public Shape activeWith(Totals held) {
    return new Shape(low, high, next, held, seal, split);
  }

  /** The shape that a split's child starts with. */
  public Shape upperPart(Split by) {
    return new Shape(by.at(), high, next, null, 0, null);
  }

  /** This shard once a split has cut it. */
  public Shape lowerPart(Split by) {
    return new Shape(low, by.at(), by.child(), inherited, seal, by.in(Split.Phase.CUT));
  }

  void encode(Encoder out) {
    out.byteString(low).byteString(high).u64(next);
    out.optional(Optional.ofNullable(inherited), (target, totals) -> totals.encode(target));
    out.u64(seal).optional(Optional.ofNullable(split), (target, value) -> value.encode(target));
  }

  static Shape decode(Decoder in) {
    return new Shape(
        in.byteString(),
        in.byteString(),
        in.u64(),
        in.optional(Totals::decode).orElse(null),
        in.u64(),
        in.optional(Split::decode).orElse(null));
  }
}
