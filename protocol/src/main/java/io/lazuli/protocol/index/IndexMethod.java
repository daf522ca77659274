package io.lazuli.protocol.index;

import java.util.Locale;

/**
 * The methods of the object class. Those for rows fail with ESTALE outside the shard's range.
 * Arguments come in an envelope, whose version also says what form the result must have.
 */
public enum IndexMethod {
  /** Gives the {@link ShardState}. */
  STATE,
  /** Takes a {@link Lookup}, and gives a list of {@link Entry}. */
  GET,
  /** Takes a {@link Scan}, and gives a {@link Scan.Page}. */
  SCAN,
  /**
   * Takes a {@link Commit}, and gives one byte if the shard should split. Fails with ECANCELED if a
   * guard does not hold, and EROFS if the shard is sealed.
   */
  COMMIT,
  /** Takes a {@link Reshape}. Fails with ECANCELED if the shape is another, or with ENOTEMPTY. */
  RESHAPE,
  /** Takes a map of stored keys to stored rows, empty to remove. Fails with EBUSY once active. */
  LOAD;

  public static final String CLASS_NAME = "s3index";
  public static final int VERSION = 1;

  private final String wireName = name().toLowerCase(Locale.ROOT);

  public String wireName() {
    return wireName;
  }
}
