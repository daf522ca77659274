package io.lazuli.s3.text;

/** Patterns in which {@code *} is any text, {@code ?} any character, and a backslash quotes. */
public final class Wildcard {
  private Wildcard() {}

  /** The pattern that matches only this text. */
  public static String quote(String text) {
    return text.replace("\\", "\\\\").replace("*", "\\*").replace("?", "\\?");
  }

  /** Takes time in proportion to the product of the lengths at worst, and does not recurse. */
  public static boolean matches(String pattern, String text) {
    int inPattern = 0;
    int inText = 0;
    int afterStar = -1;
    int starEnd = 0;
    while (inText < text.length()) {
      int next = inPattern < pattern.length() ? pattern.charAt(inPattern) : -1;
      boolean isQuoted = next == '\\' && inPattern + 1 < pattern.length();
      if (next == '*') {
        afterStar = ++inPattern;
        starEnd = inText;
      } else if (next == '?'
          || text.charAt(inText) == (isQuoted ? pattern.charAt(inPattern + 1) : next)) {
        inPattern += isQuoted ? 2 : 1;
        inText++;
      } else if (afterStar >= 0) {
        inPattern = afterStar;
        inText = ++starEnd;
      } else {
        return false;
      }
    }
    return pattern.substring(inPattern).chars().allMatch(c -> c == '*');
  }
}
