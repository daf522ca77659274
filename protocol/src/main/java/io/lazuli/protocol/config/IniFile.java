package io.lazuli.protocol.config;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The syntax that ceph.conf and keyrings share. Errors never quote a line: it may hold a key. */
final class IniFile {
  static final String GLOBAL = "global";

  /**
   * One {@code key = value} line.
   *
   * @param place the file and line, for messages
   */
  record Entry(String section, String key, String value, String place) {}

  private final List<Entry> entries = new ArrayList<>();
  private String section = GLOBAL;
  private String place = "";

  private IniFile() {}

  /** The entries in the order written. Those before any heading belong to {@code [global]}. */
  static List<Entry> parse(String text, String source) {
    IniFile file = new IniFile();
    List<String> lines = text.lines().toList();
    int next = 0;
    while (next < lines.size()) {
      file.place = source + ":" + (next + 1);
      StringBuilder line = new StringBuilder(trim(lines.get(next++)));
      while (isContinued(line) && next < lines.size()) {
        line.setLength(line.length() - 1);
        line.append(trim(lines.get(next++)));
      }
      file.readLine(line.toString());
    }
    return file.entries;
  }

  /** Spaces, dashes and underscores are alike in a key, and so are upper and lower case. */
  static String normalizeKey(String key) {
    return trim(key).replaceAll("[\\h_-]+", "_").toLowerCase(Locale.ROOT);
  }

  private static boolean isContinued(StringBuilder line) {
    int backslashes = 0;
    while (backslashes < line.length() && line.charAt(line.length() - 1 - backslashes) == '\\') {
      backslashes++;
    }
    return backslashes % 2 == 1 && !isCommentMark(line.charAt(0));
  }

  private void readLine(String line) {
    if (line.indexOf('\0') >= 0) {
      throw error("holds a NUL byte; save the file as UTF-8 text");
    }
    if (isBlankOrComment(line)) {
      return;
    }
    if (line.startsWith("[")) {
      readHeading(line);
      return;
    }
    int equals = line.indexOf('=');
    String key = normalizeKey(line.substring(0, Math.max(equals, 0)));
    if (!key.matches("[a-z0-9_./]+")) {
      throw error("expected 'name = value', a [section] or a comment");
    }
    entries.add(
        new Entry(section, key, checked(readValue(trim(line.substring(equals + 1)))), place));
  }

  private void readHeading(String line) {
    int close = line.indexOf(']');
    String name = close < 0 ? "" : checked(trim(line.substring(1, close)));
    if (name.isEmpty() || !isBlankOrComment(trim(line.substring(close + 1)))) {
      throw error("expected a heading such as [global]");
    }
    int typeLength = name.contains(".") ? name.indexOf('.') : name.length();
    section = name.substring(0, typeLength).toLowerCase(Locale.ROOT) + name.substring(typeLength);
  }

  private String readValue(String text) {
    if (text.isEmpty()) {
      return text;
    }
    char first = text.charAt(0);
    if ("“”‘’„".indexOf(first) >= 0) {
      throw error("the value is in typographic quotes; use plain ones");
    }
    boolean quoted = first == '"' || first == '\'';
    StringBuilder value = new StringBuilder();
    int position = quoted ? 1 : 0;
    while (position < text.length()) {
      char next = text.charAt(position++);
      if (next == '\\' && position < text.length()) {
        value.append(text.charAt(position++));
      } else if (quoted && next == first) {
        if (!isBlankOrComment(trim(text.substring(position)))) {
          throw error("text follows the closing quote");
        }
        return value.toString();
      } else if (!quoted && isCommentMark(next)) {
        break;
      } else {
        value.append(next);
      }
    }
    if (quoted) {
      throw error("the quote is never closed");
    }
    return trim(value.toString());
  }

  private String checked(String text) {
    if (text.indexOf('\uFFFD') >= 0) {
      throw error("not valid UTF-8; save the file in that encoding");
    }
    return text;
  }

  private static boolean isBlankOrComment(String text) {
    return text.isEmpty() || isCommentMark(text.charAt(0));
  }

  private static boolean isCommentMark(char c) {
    return c == '#' || c == ';';
  }

  /** Text pasted from a web page brings no-break and zero-width spaces with it. */
  private static String trim(String text) {
    return text.replace('\u00A0', ' ').replace("\u200B", "").strip();
  }

  private ConfigException error(String cause) {
    return new ConfigException(place + ": " + cause);
  }
}
