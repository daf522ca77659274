package io.lazuli.protocol.cephx.ticket;

import io.lazuli.protocol.auth.AuthException;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.encoding.Errno;
import java.util.Arrays;
import java.util.function.Consumer;

/** What a client asks of a monitor. */
public enum RequestKind {
  /** Proves the client's key, and gets the ticket with which others are asked for. */
  LOGIN(0x100),
  SERVICE_TICKETS(0x200),
  ROTATING_KEYS(0x400);

  private final int code;

  RequestKind(int code) {
    this.code = code;
  }

  public static RequestKind decode(Decoder in) {
    int code = in.u16();
    return Arrays.stream(values())
        .filter(kind -> kind.code == code)
        .findFirst()
        .orElseThrow(() -> in.malformed("unknown request " + code));
  }

  /** Reads the start of a reply. */
  public static RequestKind decodeReply(Decoder in) {
    RequestKind kind = decode(in);
    int result = in.u32();
    if (result != 0) {
      throw new AuthException("the monitor answered " + Errno.describe(result));
    }
    return kind;
  }

  public byte[] request(Consumer<Encoder> body) {
    return Encoder.toBytes(out -> body.accept(out.u16(code)));
  }

  public ByteString reply(Consumer<Encoder> body) {
    return ByteString.wrap(request(out -> body.accept(out.u32(0))));
  }
}
