package io.lazuli.protocol.report;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.message.MessageType;
import java.time.Duration;

/**
 * Says that a peer does not answer. Repeat it while that lasts: a monitor forgets it after 20 s.
 *
 * @param targetUpFrom names the run of the target that is meant
 * @param silentFor how long since the target last answered; the reporter applies the grace period
 */
public record OsdFailure(int osd, int target, Epoch targetUpFrom, Kind kind, Duration silentFor)
    implements OsdRequest {
  public static final MessageType<OsdFailure> TYPE =
      MessageType.of(0x4004, "osd_failure", got -> read(got.front()));

  /** What the reporter saw. */
  public enum Kind {
    /** No answer to heartbeats. */
    SILENT(0),
    /** The connection was refused, so the process is probably gone. */
    REFUSED(1),
    /** It answers again; withdraws the earlier report. */
    RECOVERED(2);

    private final int code;

    Kind(int code) {
      this.code = code;
    }

    private static Kind decode(Decoder in) {
      int code = in.u8();
      for (Kind kind : values()) {
        if (kind.code == code) {
          return kind;
        }
      }
      throw in.malformed("unknown kind of failure " + code);
    }
  }

  @Override
  public MessageType<?> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    out.u32(osd).u32(target).u32(targetUpFrom.value()).u8(kind.code).duration(silentFor);
  }

  private static OsdFailure read(Decoder in) {
    return new OsdFailure(in.u32(), in.u32(), Epoch.decode(in), Kind.decode(in), in.duration());
  }
}
