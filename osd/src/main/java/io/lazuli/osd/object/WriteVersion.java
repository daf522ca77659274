package io.lazuli.osd.object;

/** The place of a write in its placement group's log. */
public record WriteVersion(int epoch, long counter) {
  public static final WriteVersion NONE = new WriteVersion(0, 0);

  @Override
  public String toString() {
    return epoch + "'" + counter;
  }
}
