package io.lazuli.protocol.caps;

import io.lazuli.protocol.encoding.ByteString;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Splits the text of a capability into words. Its errors show where reading stopped. */
final class CapScanner {
  static final int MAX_LENGTH = 8 * 1024;

  private final String service;
  private final String text;
  private int position;

  CapScanner(String service, String text) {
    if (text.length() > MAX_LENGTH) {
      throw new IllegalArgumentException(
          service + " capability is longer than " + MAX_LENGTH + " characters");
    }
    this.service = service;
    this.text = text;
  }

  /** Reads grants separated by commas or semicolons, to the end of the text. */
  <T> List<T> grants(Function<CapScanner, List<T>> grant) {
    List<T> grants = new ArrayList<>();
    if (text.isBlank()) {
      return grants;
    }
    do {
      grants.addAll(grant.apply(this));
    } while (symbol(',') || symbol(';'));
    if (position < text.length()) {
      throw expected("a comma or the end");
    }
    return List.copyOf(grants);
  }

  /** Consumes the symbol if it comes next. */
  boolean symbol(char symbol) {
    skipSpace();
    return adjacent(symbol);
  }

  /** Consumes the symbol if it follows with no space before it. */
  boolean adjacent(char symbol) {
    boolean found = position < text.length() && text.charAt(position) == symbol;
    position += found ? 1 : 0;
    return found;
  }

  /** The unquoted word that comes next, not consumed; empty if there is none. */
  String peek() {
    skipSpace();
    int end = position;
    while (end < text.length() && isWordCharacter(text.charAt(end))) {
      end++;
    }
    return text.substring(position, end);
  }

  /** Consumes the word if it comes next. */
  boolean keyword(String keyword) {
    boolean found = peek().equals(keyword);
    position += found ? keyword.length() : 0;
    return found;
  }

  /** Consumes {@code *} or its synonym {@code all}. */
  boolean wildcard() {
    return symbol('*') || keyword("all");
  }

  /** Reads {@code KEYWORD VALUE} or {@code KEYWORD=VALUE} if the keyword comes next. */
  Optional<String> option(String keyword) {
    if (!keyword(keyword)) {
      return Optional.empty();
    }
    symbol('=');
    return Optional.of(nonEmptyValue());
  }

  boolean hasValue() {
    return !peek().isEmpty() || isAtQuote();
  }

  String nonEmptyValue() {
    int start = position;
    String value = value();
    if (value.isEmpty()) {
      position = start;
      throw expected("a name");
    }
    return value;
  }

  /** A word, or anything in quotes. */
  String value() {
    String word = peek();
    if (!word.isEmpty()) {
      position += word.length();
      return word;
    }
    int end = isAtQuote() ? text.indexOf(text.charAt(position), position + 1) : -1;
    if (end < 0) {
      throw expected("a word or a quoted text");
    }
    String quoted = text.substring(position + 1, end);
    position = end + 1;
    return quoted;
  }

  /** Reads letters such as {@code rw} if they come next; otherwise gives no access. */
  Set<Access> letters() {
    String word = peek();
    if (!word.matches("r?w?x?")) {
      return Set.of();
    }
    position += word.length();
    return Access.of(word);
  }

  /** Reads {@code network CIDR} if it comes next; otherwise gives every address. */
  Network network() {
    if (!keyword("network")) {
      return Network.ANY;
    }
    skipSpace();
    int end = position;
    while (end < text.length()
        && (isWordCharacter(text.charAt(end)) || ":[]".indexOf(text.charAt(end)) >= 0)) {
      end++;
    }
    Network network =
        Network.parse(text.substring(position, end))
            .orElseThrow(() -> expected("a network such as 10.0.0.0/8"));
    position = end;
    return network;
  }

  IllegalArgumentException expected(String what) {
    return new IllegalArgumentException(
        ByteString.printable(
            "%s capability parse failed, stopped at '%s' of '%s': expected %s"
                .formatted(service, text.substring(position), text, what)));
  }

  private boolean isAtQuote() {
    return text.startsWith("\"", position) || text.startsWith("'", position);
  }

  private void skipSpace() {
    while (position < text.length() && Character.isWhitespace(text.charAt(position))) {
      position++;
    }
  }

  private static boolean isWordCharacter(char c) {
    return (c < 128 && Character.isLetterOrDigit(c)) || "_./-".indexOf(c) >= 0;
  }
}
