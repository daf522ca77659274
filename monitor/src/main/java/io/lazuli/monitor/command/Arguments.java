package io.lazuli.monitor.command;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * A command as a client sent it. Once {@link Command#check} has passed, every value has its type.
 */
public final class Arguments {
  static final String PLAIN = "plain";
  static final String PRETTY_JSON = "json-pretty";

  private static final int MAX_COMMAND_LENGTH = 1 << 20;
  private static final List<String> FORMATS = List.of(PLAIN, "json", PRETTY_JSON);

  /** These may be secrets. */
  private static final Set<String> UNLOGGED = Set.of("val", "value");

  private final Map<String, List<String>> values;
  private final ByteString input;

  private Arguments(Map<String, List<String>> values, ByteString input) {
    this.values = values;
    this.input = input;
  }

  /**
   * Reads a command.
   *
   * @throws ErrnoException if it is malformed or too long
   */
  public static Arguments parse(String json, ByteString input) {
    if (json.length() + input.length() > MAX_COMMAND_LENGTH) {
      throw new ErrnoException(Errno.E2BIG, "a command with its input is at most 1 MiB");
    }
    Arguments arguments = new Arguments(Json.readFlat(json), input);
    if (!FORMATS.contains(arguments.format())) {
      throw new ErrnoException(Errno.EINVAL, "the formats are " + String.join(", ", FORMATS));
    }
    return arguments;
  }

  public String prefix() {
    return text("prefix");
  }

  /** The contents of {@code -i FILE}. */
  public ByteString input() {
    return input;
  }

  public boolean has(String name) {
    return !list(name).isEmpty();
  }

  public List<String> list(String name) {
    return values.getOrDefault(name, List.of());
  }

  public Optional<String> optional(String name) {
    return list(name).stream().findFirst();
  }

  /** Empty if it was left out. */
  public String text(String name) {
    return optional(name).orElse("");
  }

  public boolean flag(String name) {
    return text(name).equals("true");
  }

  /** A whole number, cut off at the largest int. */
  public int number(String name, int fallback) {
    return optional(name)
        .map(text -> (int) Math.min(Integer.MAX_VALUE, Long.parseLong(text)))
        .orElse(fallback);
  }

  public double decimal(String name) {
    return Double.parseDouble(text(name));
  }

  /** The arguments as capabilities constrain them. */
  public Map<String, String> forCapabilities() {
    Map<String, String> flat = new HashMap<>();
    values.forEach((name, texts) -> flat.put(name, String.join(" ", texts)));
    // These come from the list alone, or a client could claim to ask for less than it does.
    flat.keySet().removeIf(name -> name.startsWith("caps_"));
    List<String> caps = list("caps");
    for (int i = 0; i + 1 < caps.size(); i += 2) {
      flat.put("caps_" + caps.get(i), caps.get(i + 1));
    }
    return flat;
  }

  /** For the audit log. */
  public String withoutSecrets() {
    Json shown = Json.object();
    values.forEach(
        (name, texts) -> {
          if (!UNLOGGED.contains(name)) {
            shown.put(name, texts.size() == 1 ? texts.get(0) : texts);
          }
        });
    return Json.write(shown, false);
  }

  String format() {
    return optional("format").filter(format -> !format.isEmpty()).orElse(PLAIN);
  }
}
