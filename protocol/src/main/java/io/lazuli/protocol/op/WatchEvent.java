package io.lazuli.protocol.op;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import io.lazuli.protocol.message.Received;
import io.netty.buffer.ByteBuf;
import java.util.Arrays;
import java.util.List;

/**
 * What an OSD tells a watcher or a notifier.
 *
 * @param cookie of the watch, or of the notify that is complete
 * @param payload what the notifier sent
 * @param notifier the notifier's global id
 * @param replies of a completion: a map of (global id, cookie) to each watcher's answer, then a
 *     list of the pairs that timed out
 */
public record WatchEvent(
    Kind kind,
    long cookie,
    long notifyId,
    ByteString payload,
    int result,
    long notifier,
    ByteString replies)
    implements Message {
  public static final MessageType<WatchEvent> TYPE =
      new MessageType<>(44, "watch_notify", 3, 1, WatchEvent::decode);

  /** What happened. */
  public enum Kind {
    NOTIFY(1),
    NOTIFY_COMPLETE(2),
    /** The watch is gone: it timed out, or its object was deleted. */
    DISCONNECT(3);

    private final int code;

    Kind(int code) {
      this.code = code;
    }
  }

  public static WatchEvent notification(
      long cookie, long notifyId, ByteString payload, long notifier) {
    return new WatchEvent(Kind.NOTIFY, cookie, notifyId, payload, 0, notifier, ByteString.EMPTY);
  }

  public static WatchEvent completion(
      long cookie, long notifyId, int result, long notifier, ByteString replies) {
    return new WatchEvent(
        Kind.NOTIFY_COMPLETE, cookie, notifyId, ByteString.EMPTY, result, notifier, replies);
  }

  public static WatchEvent disconnection(long cookie) {
    return new WatchEvent(Kind.DISCONNECT, cookie, 0, ByteString.EMPTY, 0, 0, ByteString.EMPTY);
  }

  @Override
  public MessageType<WatchEvent> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    out.u8(1)
        .u8(kind.code)
        .u64(cookie)
        .u64(0)
        .u64(notifyId)
        .byteString(payload)
        .u32(result)
        .u64(notifier);
  }

  @Override
  public List<ByteBuf> data() {
    return List.of(replies.asBuffer());
  }

  private static WatchEvent decode(Received message) {
    Decoder in = message.front();
    in.skip(1);
    int code = in.u8();
    Kind kind =
        Arrays.stream(Kind.values())
            .filter(known -> known.code == code)
            .findFirst()
            .orElseThrow(() -> in.malformed("unknown event " + code));
    long cookie = in.u64();
    in.skip(Long.BYTES);
    return new WatchEvent(
        kind, cookie, in.u64(), in.byteString(), in.u32(), in.u64(), message.dataBytes());
  }
}
