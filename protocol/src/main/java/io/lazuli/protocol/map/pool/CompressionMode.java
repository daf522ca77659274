package io.lazuli.protocol.map.pool;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** When the OSDs compress a pool's data. */
public enum CompressionMode {
  NONE,
  /** Only where the client hints that the data is compressible. */
  PASSIVE,
  /** Unless the client hints that the data is incompressible. */
  AGGRESSIVE,
  FORCE;

  public static Optional<CompressionMode> ofWord(String word) {
    return Arrays.stream(values()).filter(mode -> mode.word().equals(word)).findFirst();
  }

  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
