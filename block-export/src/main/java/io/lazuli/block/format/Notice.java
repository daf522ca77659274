package io.lazuli.block.format;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.watch.WatcherId;

/** What the clients of an image tell each other through its header. */
public enum Notice {
  ACQUIRED_LOCK(0),
  RELEASED_LOCK(1),
  REQUEST_LOCK(2),
  HEADER_UPDATE(3),
  /** The lock's holder is asked to resize, take a snapshot or the like on the sender's behalf. */
  REQUEST_OPERATION(-1),
  /** Progress, or a call to quiesce: nothing that needs an answer. */
  OTHER(-1);

  private static final int VERSION = 7;
  private static final int ASYNC_PROGRESS = 4;
  private static final int ASYNC_COMPLETE = 5;
  private static final int QUIESCE = 18;
  private static final int UNQUIESCE = 19;

  private final int code;

  Notice(int code) {
    this.code = code;
  }

  public static Notice decode(Bytes payload) {
    if (payload.isEmpty()) {
      return HEADER_UPDATE;
    }
    Decoder in = new Decoder(payload.asBuffer(), "image notice");
    int code = in.versioned("image notice", VERSION, (body, version) -> body.u32());
    for (Notice notice : values()) {
      if (notice.code == code) {
        return notice;
      }
    }
    return switch (code) {
      case ASYNC_PROGRESS, ASYNC_COMPLETE, QUIESCE, UNQUIESCE -> OTHER;
      default -> REQUEST_OPERATION;
    };
  }

  /** The lock holder's answer: 0, or a negative errno. Everybody else answers with nothing. */
  public static Bytes answer(int result) {
    return Bytes.wrap(Encoder.toBytes(out -> out.versioned(1, 1, body -> body.u32(result))));
  }

  public static int resultOf(Bytes answer) {
    return new Decoder(answer.asBuffer(), "image answer")
        .versioned("image answer", 1, (body, version) -> body.u32());
  }

  public Bytes encode(WatcherId sender) {
    return Bytes.wrap(
        Encoder.toBytes(out -> out.versioned(VERSION, 1, body -> encodeBody(body, sender))));
  }

  private void encodeBody(Encoder out, WatcherId sender) {
    out.u32(code);
    if (this != HEADER_UPDATE) {
      out.u64(sender.client()).u64(sender.cookie());
    }
    if (this == REQUEST_LOCK) {
      out.bool(false); // Not by force.
    }
  }
}
