package io.lazuli.monitor.state;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.Arrays;

/** The sorted key-value tables of the state. */
public enum Table {
  /** {@link Credentials} by entity name. */
  KEYS(1),
  /** Central settings by section and name. */
  CONFIG(2),
  /** What users keep with {@code ceph config-key}. */
  CONFIG_KEYS(3),
  /** What each OSD said of itself at its last boot. */
  OSD_METADATA(4),
  /** One text for each {@link Note}. */
  NOTES(5),
  /** When each key made by {@code ceph host token} expires. */
  JOIN_TOKENS(6);

  private final int code;

  Table(int code) {
    this.code = code;
  }

  void encode(Encoder out) {
    out.u8(code);
  }

  static Table decode(Decoder in) {
    int code = in.u8();
    return Arrays.stream(values())
        .filter(table -> table.code == code)
        .findFirst()
        .orElseThrow(() -> in.malformed("unknown table " + code + "; upgrade Lazuli"));
  }
}
