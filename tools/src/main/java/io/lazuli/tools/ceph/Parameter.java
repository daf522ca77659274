package io.lazuli.tools.ceph;

import com.fasterxml.jackson.databind.JsonNode;
import io.lazuli.rados.admin.Command;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/**
 * One argument of a command, with the checks that its description asks for. The daemon checks
 * again; these serve to tell which optional argument a word is meant for.
 *
 * @param range the least value, then perhaps the greatest; empty for any
 * @param goodCharacters a character class that text must keep to; empty for any
 */
record Parameter(
    String name,
    String type,
    boolean required,
    boolean repeats,
    List<String> choices,
    List<String> range,
    String goodCharacters) {

  private static final Set<String> TRUE = Set.of("true", "1", "yes", "on");
  private static final Set<String> FALSE = Set.of("false", "0", "no", "off");

  static Parameter parse(JsonNode description) {
    return new Parameter(
        description.path("name").asText(),
        description.path("type").asText(),
        description.path("req").asBoolean(true),
        description.path("n").asText().equals("N"),
        alternatives(description.path("strings").asText()),
        alternatives(description.path("range").asText()),
        description.path("goodchars").asText());
  }

  static boolean isPg(String word) {
    return word.matches("[0-9]{1,18}\\.[0-9a-fA-F]{1,8}");
  }

  boolean isSwitch() {
    return type.equals("CephBool");
  }

  boolean hasFlag(String flag) {
    return flag.startsWith("--")
        && !choices.contains(flag)
        && flag.substring(2).replace('-', '_').equals(name.replace('-', '_'));
  }

  String usage() {
    String form =
        isSwitch()
            ? "--" + name.replace('_', '-')
            : choices.isEmpty() ? "<" + name + ">" : String.join("|", choices);
    String repeated = repeats ? form + "..." : form;
    return required ? repeated : "[" + repeated + "]";
  }

  /** A mistyped flag must not pass for a name, unless free text is expected. */
  Optional<String> checkPositional(String word) {
    boolean freeText = required && type.equals("CephString");
    return word.startsWith("--") && !choices.contains(word) && !freeText
        ? Optional.of("there is no flag " + word)
        : check(word);
  }

  /** What is wrong with the word as this argument, if anything. */
  Optional<String> check(String word) {
    boolean valid =
        switch (type) {
          case "CephInt" -> word.matches("-?[0-9]{1,18}") && isInRange(word);
          case "CephFloat" ->
              word.matches("-?([0-9]{1,18}\\.?[0-9]*|\\.[0-9]+)") && isInRange(word);
          case "CephBool" -> TRUE.contains(lowerCase(word)) || FALSE.contains(lowerCase(word));
          case "CephChoices" -> choices.contains(word);
          case "CephPgid" -> isPg(word);
          case "CephOsdName" -> word.matches("(osd\\.)?[0-9]{1,9}");
          case "CephUUID" -> word.matches("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");
          default -> goodCharacters.isEmpty() || word.matches(goodCharacters + "*");
        };
    return valid
        ? Optional.empty()
        : Optional.of("<" + name + "> must be " + expectation() + ", not '" + word + "'");
  }

  Command addTo(Command command, List<String> words) {
    String last = words.get(words.size() - 1);
    return switch (type) {
      case "CephInt", "CephOsdName" ->
          repeats
              ? command.withNumbers(name, words.stream().map(Parameter::number).toList())
              : command.with(name, number(last));
      case "CephFloat" -> command.with(name, Double.parseDouble(last));
      case "CephBool" -> command.with(name, TRUE.contains(lowerCase(last)));
      default -> repeats ? command.with(name, words) : command.with(name, last);
    };
  }

  private boolean isInRange(String word) {
    BigDecimal value = new BigDecimal(word);
    return (range.isEmpty() || value.compareTo(new BigDecimal(range.get(0))) >= 0)
        && (range.size() < 2 || value.compareTo(new BigDecimal(range.get(1))) <= 0);
  }

  private String expectation() {
    String bounds = range.isEmpty() ? "" : " from " + String.join(" to ", range);
    return switch (type) {
      case "CephInt" -> "a whole number" + bounds;
      case "CephFloat" -> "a number" + bounds;
      case "CephBool" -> "true or false";
      case "CephChoices" -> "one of " + String.join(", ", choices);
      case "CephPgid" -> "a PG such as 1.2f";
      case "CephOsdName" -> "an OSD such as osd.3";
      case "CephUUID" -> "a UUID";
      default -> "made of " + goodCharacters;
    };
  }

  private static long number(String word) {
    return Long.parseLong(word.replaceFirst("^osd\\.", ""));
  }

  private static String lowerCase(String word) {
    return word.toLowerCase(Locale.ROOT);
  }

  private static List<String> alternatives(String text) {
    return text.isEmpty() ? List.of() : List.of(text.split("\\|", -1));
  }
}
