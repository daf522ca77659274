package io.lazuli.protocol.frame;

import io.lazuli.protocol.encoding.DecodeException;
import java.util.List;

/** The kinds of frame that Lazuli sends or expects. Sessions are never resumed. */
public enum Tag {
  HELLO(1),
  AUTH_REQUEST(2),
  AUTH_REFUSED(3),
  AUTH_CHALLENGE(4),
  AUTH_ANSWER(5),
  AUTH_DONE(6),
  AUTH_SIGNATURE(7),
  CLIENT_IDENT(8),
  SERVER_IDENT(9),
  MISSING_FEATURES(10),
  MESSAGE(17),
  KEEPALIVE(18),
  KEEPALIVE_ACK(19),
  ACK(20);

  private static final List<Tag> ALL = List.of(values());

  private final int code;

  Tag(int code) {
    this.code = code;
  }

  static Tag ofCode(int code) {
    if (code == MESSAGE.code) {
      return MESSAGE;
    }
    return ALL.stream()
        .filter(tag -> tag.code == code)
        .findFirst()
        .orElseThrow(() -> new DecodeException("frame: unknown tag " + code));
  }

  int code() {
    return code;
  }
}
