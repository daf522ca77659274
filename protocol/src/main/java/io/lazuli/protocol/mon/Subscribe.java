package io.lazuli.protocol.mon;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import java.util.Map;

/** Asks for maps, settings or log entries by name, now and as they change. */
public record Subscribe(Map<String, Subscribe.Interest> interests, String hostName)
    implements Message {
  public static final MessageType<Subscribe> TYPE =
      new MessageType<>(
          15,
          "mon_subscribe",
          3,
          1,
          in -> {
            if (in.version() < 2) {
              throw in.front().malformed("version " + in.version() + " is too old");
            }
            Map<String, Interest> interests =
                in.front()
                    .map(Decoder::string, item -> new Interest(item.u64(), (item.u8() & 1) != 0));
            return new Subscribe(interests, in.version() >= 3 ? in.front().string() : "");
          });

  public static final String MONMAP = "monmap";
  public static final String OSDMAP = "osdmap";
  public static final String CONFIG = "config";

  /** Followed by a level: {@code debug}, {@code info}, {@code sec}, {@code warn}, {@code error}. */
  public static final String LOG_PREFIX = "log-";

  /**
   * One subscription.
   *
   * @param start the first version wanted; 0 means the latest
   * @param once whether it ends with the first delivery
   */
  public record Interest(long start, boolean once) {}

  @Override
  public MessageType<Subscribe> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    out.map(
            interests,
            Encoder::string,
            (item, interest) -> item.u64(interest.start()).bool(interest.once()))
        .string(hostName);
  }
}
