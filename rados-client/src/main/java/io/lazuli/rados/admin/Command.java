package io.lazuli.rados.admin;

import io.lazuli.rados.data.Bytes;
import java.util.List;
import java.util.StringJoiner;

/**
 * An immutable command for a monitor, an OSD or a placement group, in the words of {@code ceph}:
 * {@code Command.of("osd pool set").with("pool", "data").with("var", "size").with("val", "2")}.
 */
public final class Command {
  private final String members;
  private final Bytes input;

  private Command(String members, Bytes input) {
    this.members = members;
    this.input = input;
  }

  /** A command with these fixed words and no arguments yet. */
  public static Command of(String prefix) {
    return new Command("\"prefix\": " + quote(prefix), Bytes.EMPTY);
  }

  /** Adds a text argument. The argument {@code format} selects {@code json} output. */
  public Command with(String name, String value) {
    return withJson(name, quote(value));
  }

  /** Adds a whole number. */
  public Command with(String name, long value) {
    return withJson(name, Long.toString(value));
  }

  /** Adds a finite number. */
  public Command with(String name, double value) {
    if (!Double.isFinite(value)) {
      throw new IllegalArgumentException(name + " must be a finite number, not " + value);
    }
    return withJson(name, Double.toString(value));
  }

  /** Adds a switch. */
  public Command with(String name, boolean value) {
    return withJson(name, Boolean.toString(value));
  }

  /** Adds an argument that takes several words. */
  public Command with(String name, List<String> values) {
    StringJoiner array = new StringJoiner(", ", "[", "]");
    for (String value : values) {
      array.add(quote(value));
    }
    return withJson(name, array.toString());
  }

  /** Adds an argument that takes several whole numbers. */
  public Command withNumbers(String name, List<Long> values) {
    return withJson(name, List.copyOf(values).toString());
  }

  /** Attaches what {@code ceph -i FILE} would. */
  public Command withInput(Bytes data) {
    return new Command(members, data);
  }

  /** The attached input, often empty. */
  public Bytes input() {
    return input;
  }

  /** The command as it is sent. */
  public String toJson() {
    return "{" + members + "}";
  }

  private Command withJson(String name, String json) {
    return new Command(members + ", " + quote(name) + ": " + json, input);
  }

  private static String quote(String text) {
    StringBuilder json = new StringBuilder("\"");
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '"' || c == '\\') {
        json.append('\\').append(c);
      } else if (c < ' ') {
        json.append(c < 16 ? "\\u000" : "\\u00").append(Integer.toHexString(c));
      } else {
        json.append(c);
      }
    }
    return json.append('"').toString();
  }
}
