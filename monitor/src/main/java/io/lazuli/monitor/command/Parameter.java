package io.lazuli.monitor.command;

import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One argument of a command, declared as {@code <name>} if required and {@code [name]} if not.
 * After the name may come {@code :type} or {@code :one|two}, and then {@code ...} for a list.
 * {@code [--name]} is a flag.
 */
record Parameter(String name, Type type, List<String> choices, boolean isRequired, boolean isList) {
  private static final Pattern DECLARATION =
      Pattern.compile("([<\\[])(--)?(\\w+)(?::([\\w|-]+))?(\\.{3})?[>\\]]");

  /** The types, with their names in Ceph's command descriptions and the values that they take. */
  enum Type {
    TEXT("CephString", "(?s).*"),
    INT("CephInt", "\\d{1,18}"),
    FLOAT("CephFloat", "\\d{1,18}(\\.\\d{0,30})?([eE][-+]?\\d{1,2})?|\\.\\d{1,30}"),
    FLAG("CephBool", "true|false"),
    POOL("CephPoolname", "(?s).*"),
    OSD("CephOsdName", "(osd\\.)?\\d{1,9}"),
    PG("CephPgid", "\\d{1,18}\\.\\p{XDigit}{1,8}"),
    CHOICE("CephChoices", "(?s).*");

    private final String cephName;
    private final String syntax;

    Type(String cephName, String syntax) {
      this.cephName = cephName;
      this.syntax = syntax;
    }
  }

  static Parameter parse(String declaration) {
    Matcher parts = DECLARATION.matcher(declaration);
    if (!parts.matches()) {
      throw new IllegalArgumentException("malformed parameter " + declaration);
    }
    String typeName =
        parts.group(2) != null ? "flag" : Objects.requireNonNullElse(parts.group(4), "text");
    boolean isChoice = typeName.contains("|");
    return new Parameter(
        parts.group(3),
        isChoice ? Type.CHOICE : Type.valueOf(typeName.toUpperCase(Locale.ROOT)),
        isChoice
            ? Arrays.stream(typeName.split("\\|", -1)).filter(it -> !it.isEmpty()).toList()
            : List.of(),
        parts.group(1).equals("<"),
        parts.group(5) != null);
  }

  /** Programs send commands without the tool that would have checked them. */
  void check(List<String> values) {
    if (values.isEmpty() && isRequired) {
      throw new ErrnoException(Errno.EINVAL, "missing required parameter " + name);
    }
    if (values.size() > 1 && !isList) {
      throw new ErrnoException(Errno.EINVAL, name + " takes one value");
    }
    for (String value : values) {
      if (type == Type.CHOICE ? !choices.contains(value) : !value.matches(type.syntax)) {
        String expected =
            type == Type.CHOICE
                ? "one of " + choices
                : "a valid " + type.name().toLowerCase(Locale.ROOT);
        throw new ErrnoException(
            Errno.EINVAL, "%s: '%s' is not %s".formatted(name, value, expected));
      }
    }
  }

  /** What stock tools build their parser from. */
  Json describe() {
    Json json = Json.of("name", name).put("type", type.cephName);
    if (type == Type.CHOICE) {
      json.put("strings", String.join("|", choices));
    }
    if (type == Type.INT || type == Type.FLOAT) {
      json.put("range", "0");
    }
    if (isList) {
      json.put("n", "N");
    }
    return isRequired ? json : json.put("req", "false");
  }

  /** As the manual shows it. */
  String usage() {
    String word =
        switch (type) {
          case FLAG -> "--" + name.replace('_', '-');
          case CHOICE -> String.join("|", choices);
          default -> name.toUpperCase(Locale.ROOT);
        };
    String repeated = word + (isList ? "..." : "");
    return isRequired ? repeated : "[" + repeated + "]";
  }
}
