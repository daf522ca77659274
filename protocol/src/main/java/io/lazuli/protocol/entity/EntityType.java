package io.lazuli.protocol.entity;

import io.lazuli.protocol.encoding.DecodeException;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** The kinds of participant. The codes are bits, so that a set of services fits one number. */
public enum EntityType {
  MON(1),
  MDS(2),
  OSD(4),
  CLIENT(8),
  MGR(16),
  /** The ticket-granting service inside the monitors. */
  AUTH(32);

  private final int code;

  EntityType(int code) {
    this.code = code;
  }

  /**
   * The type with a wire code.
   *
   * @throws DecodeException if there is none
   */
  public static EntityType ofCode(int code) {
    for (EntityType type : values()) {
      if (type.code == code) {
        return type;
      }
    }
    throw new DecodeException("unknown entity type " + code);
  }

  /** The type that a word such as {@code osd} names. */
  public static Optional<EntityType> ofWord(String word) {
    return Arrays.stream(values()).filter(type -> type.word().equals(word)).findFirst();
  }

  public int code() {
    return code;
  }

  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
