package io.lazuli.protocol.entity;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.Optional;

/** The name under which a key and settings are kept: {@code client.admin}, {@code osd.3}. */
public record EntityName(EntityType type, String id) implements Comparable<EntityName> {
  public static final int MAX_ID_LENGTH = 255;
  public static final EntityName ADMIN = client("admin");

  /** The name of the key that all monitors share. */
  public static final EntityName MONITORS = new EntityName(EntityType.MON, "");

  public EntityName {
    if (!isValidId(id)) {
      throw new IllegalArgumentException(
          "a name has at most "
              + MAX_ID_LENGTH
              + " characters, without brackets or control characters");
    }
  }

  public static EntityName client(String id) {
    return new EntityName(EntityType.CLIENT, id);
  }

  public static EntityName osd(int id) {
    return new EntityName(EntityType.OSD, Integer.toString(id));
  }

  public static EntityName mon(String id) {
    return new EntityName(EntityType.MON, id);
  }

  /**
   * Reads {@code TYPE.ID}.
   *
   * @throws IllegalArgumentException if the text has another form
   */
  public static EntityName parse(String text) {
    int dot = text.indexOf('.');
    Optional<EntityType> type = EntityType.ofWord(text.substring(0, Math.max(dot, 0)));
    if (type.isEmpty()) {
      throw new IllegalArgumentException(
          "'"
              + ByteString.printable(text)
              + "' is not a name of the form TYPE.ID, such as client.admin or osd.0");
    }
    return new EntityName(type.get(), text.substring(dot + 1));
  }

  public static EntityName decode(Decoder in) {
    EntityType type = EntityType.ofCode(in.u32());
    String id = in.string();
    if (!isValidId(id)) {
      throw in.malformed("an entity's name is too long or has forbidden characters");
    }
    return new EntityName(type, id);
  }

  public void encode(Encoder out) {
    out.u32(type.code()).string(id);
  }

  /** Names become section headings of keyrings and parts of log lines. */
  private static boolean isValidId(String id) {
    return id.length() <= MAX_ID_LENGTH
        && id.chars().noneMatch(c -> Character.isISOControl(c) || c == '[' || c == ']');
  }

  @Override
  public int compareTo(EntityName other) {
    int byType = type.compareTo(other.type);
    return byType != 0 ? byType : id.compareTo(other.id);
  }

  @Override
  public String toString() {
    return type.word() + "." + id;
  }
}
