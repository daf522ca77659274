package io.lazuli.protocol.mon;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import io.lazuli.protocol.message.Received;
import io.lazuli.protocol.message.ServiceHeader;
import java.util.Arrays;
import java.util.Optional;
import java.util.UUID;

/**
 * Creates or deletes a pool or a snapshot.
 *
 * @param name of the new pool or of the pool snapshot
 * @param snapshot the self-managed snapshot to delete
 * @param crushRule for a new pool; negative for the default
 */
public record PoolOp(
    long tid, UUID fsid, PoolOp.Kind kind, long pool, String name, long snapshot, int crushRule)
    implements Message {
  public static final MessageType<PoolOp> TYPE =
      new MessageType<>(49, "pool_op", 4, 2, PoolOp::decode);

  /** What to do. */
  public enum Kind {
    CREATE(0x01),
    DELETE(0x02),
    CREATE_SNAPSHOT(0x11),
    DELETE_SNAPSHOT(0x12),
    CREATE_SELF_MANAGED_SNAPSHOT(0x21),
    DELETE_SELF_MANAGED_SNAPSHOT(0x22),
    /** Any other code; the answer is EOPNOTSUPP. */
    UNSUPPORTED(0);

    private final int code;

    Kind(int code) {
      this.code = code;
    }
  }

  private static PoolOp decode(Received in) {
    Decoder front = in.front();
    ServiceHeader.decode(front);
    UUID fsid = front.uuid();
    long pool = front.u32();
    int code = front.u32();
    Kind kind =
        Arrays.stream(Kind.values())
            .filter(known -> known.code == code)
            .findFirst()
            .orElse(Kind.UNSUPPORTED);
    front.skip(Long.BYTES);
    long snapshot = front.u64();
    String name = front.string();
    front.skip(1);
    return new PoolOp(in.tid(), fsid, kind, pool, name, snapshot, front.i16());
  }

  /** The answer that says no. Its epoch of 0 has the client wait for no map. */
  public PoolOpReply refuse(Errno errno) {
    return new PoolOpReply(tid, fsid, errno.result(), 0, Optional.empty());
  }

  @Override
  public MessageType<PoolOp> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    ServiceHeader.encode(out, 0)
        .uuid(fsid)
        .u32((int) pool)
        .u32(kind.code)
        .u64(0)
        .u64(snapshot)
        .string(name)
        .u8(0)
        .u16(crushRule);
  }
}
