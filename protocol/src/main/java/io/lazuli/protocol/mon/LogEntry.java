package io.lazuli.protocol.mon;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.entity.EntityName;
import java.time.Instant;
import java.util.Arrays;

/**
 * One line of the cluster log.
 *
 * @param sequence counts the entries of one sender
 * @param channel {@code cluster} or {@code audit}
 */
public record LogEntry(
    EntityName name,
    EntityId sender,
    EntityAddress address,
    Instant time,
    long sequence,
    Level level,
    String channel,
    String text) {
  /** How much an entry matters, least first. */
  public enum Level {
    DEBUG(0, "DBG"),
    INFO(1, "INF"),
    SEC(2, "SEC"),
    WARN(3, "WRN"),
    ERROR(4, "ERR");

    private final int code;
    private final String tag;

    Level(int code, String tag) {
      this.code = code;
      this.tag = tag;
    }

    /** The three letters in a printed line. */
    public String tag() {
      return tag;
    }

    private static Level ofCode(int code) {
      return Arrays.stream(values()).filter(level -> level.code == code).findFirst().orElse(INFO);
    }
  }

  public static LogEntry decode(Decoder in) {
    return in.versioned("log entry", 5, (body, version) -> decodeFields(body, version));
  }

  public void encode(Encoder out) {
    out.versioned(
        5,
        5,
        body -> {
          name.encode(body);
          sender.encode(body);
          address.encodeAsVector(body);
          body.time(time).u64(sequence).u16(level.code).string(text).string(channel);
        });
  }

  private static LogEntry decodeFields(Decoder in, int version) {
    if (version < 5) {
      throw in.malformed("version " + version + " is from before msgr2");
    }
    EntityName name = EntityName.decode(in);
    EntityId sender = EntityId.decode(in);
    EntityAddress address = EntityAddress.decodeMsgr2(in);
    Instant time = in.time();
    long sequence = in.u64();
    Level level = Level.ofCode(in.u16());
    String text = in.string();
    return new LogEntry(name, sender, address, time, sequence, level, in.string(), text);
  }
}
