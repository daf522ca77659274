package io.lazuli.osd.log;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.protocol.op.RequestId;
import org.jspecify.annotations.Nullable;

/**
 * One step of a PG's history.
 *
 * @param answer what the client was told; null for the OSD's own writes
 * @param change null if no object changed, as when a write's guard failed
 * @param totals the PG's totals after this step
 */
public record LogEntry(
    Version version, @Nullable Answer answer, @Nullable Change change, Totals totals) {
  private static final int FORMAT = 1;
  private static final int HAS_ANSWER = 1;
  private static final int HAS_CHANGE = 2;
  private static final int ENDS_AT_OTHER_VERSION = 4;

  /**
   * All that it takes to give a resent request its first answer.
   *
   * @param reply the steps' results and returned data; usually empty
   */
  public record Answer(RequestId request, int result, long userVersion, Bytes reply) {}

  /**
   * What became of an object, whose head and clones count as one.
   *
   * @param object the head, without a shard
   * @param before its version until now; zero if it did not exist
   * @param after the entry's version, zero if it is gone, or an older one if it was reverted
   * @param shards a bit for each of the first 64 shards whose data changed
   * @param rollback whatever the back end needs to undo the change on a shard
   */
  public record Change(
      ObjectId object, Version before, Version after, long shards, Bytes rollback) {
    public static final long ALL_SHARDS = -1;

    /** A change to every shard that can only be undone by copying. */
    public static Change whole(ObjectId object, Version before, Version after) {
      return new Change(object, before, after, ALL_SHARDS, Bytes.EMPTY);
    }

    /** Whether the shard's data changed, and not only its attributes. */
    public boolean touches(int shard) {
      return shard < 0 || shard >= Long.SIZE || (shards >>> shard & 1) != 0;
    }
  }

  public byte[] encode() {
    boolean otherVersion = change != null && !change.after.equals(version);
    Encoder out = new Encoder(128).u8(FORMAT);
    version.encode(out);
    out.u8(
        (answer == null ? 0 : HAS_ANSWER)
            | (change == null ? 0 : HAS_CHANGE)
            | (otherVersion ? ENDS_AT_OTHER_VERSION : 0));
    if (answer != null) {
      RequestIds.encode(answer.request, out);
      Fields.put(out.signed(answer.result).varint(answer.userVersion), answer.reply);
    }
    if (change != null) {
      Fields.put(out, change.object);
      change.before.encode(out);
      if (otherVersion) {
        change.after.encode(out);
      }
      Fields.put(out.signed(change.shards), change.rollback);
    }
    totals.encode(out);
    return out.finish();
  }

  public static LogEntry decode(byte[] encoded) {
    Decoder in = open(encoded);
    Version version = Version.decode(in);
    int parts = in.u8();
    Answer answer = null;
    if ((parts & HAS_ANSWER) != 0) {
      answer = new Answer(RequestIds.decode(in), (int) in.signed(), in.varint(), Fields.bytes(in));
    }
    Change change = null;
    if ((parts & HAS_CHANGE) != 0) {
      ObjectId object = Fields.head(in);
      Version before = Version.decode(in);
      Version after = (parts & ENDS_AT_OTHER_VERSION) != 0 ? Version.decode(in) : version;
      change = new Change(object, before, after, in.signed(), Fields.bytes(in));
    }
    return new LogEntry(version, answer, change, Totals.decode(in));
  }

  /** Reads no more of an encoded entry than its version. */
  public static Version versionOf(byte[] encoded) {
    return Version.decode(open(encoded));
  }

  static @Nullable RequestId requestOf(byte[] encoded) {
    Decoder in = open(encoded);
    Version.decode(in);
    return (in.u8() & HAS_ANSWER) == 0 ? null : RequestIds.decode(in);
  }

  private static Decoder open(byte[] encoded) {
    return new Decoder("a PG log entry", encoded).version(FORMAT);
  }
}
