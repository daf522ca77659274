package io.lazuli.s3.access;

import io.lazuli.s3.text.Wildcard;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A policy's text with variables such as <code>${aws:username}</code>. */
record Template(String text) {
  /** The text with the variables' values; null if one has none. */
  @Nullable String expand(Facts facts) {
    return expand(facts, UnaryOperator.identity(), UnaryOperator.identity());
  }

  /** Whether the text, as a pattern, matches. Wildcards in a variable's value are plain text. */
  boolean matches(String value, Facts facts) {
    String pattern = expand(facts, literal -> literal.replace("\\", "\\\\"), Wildcard::quote);
    return pattern != null && Wildcard.matches(pattern, value);
  }

  /** Whether it stands for one value, whoever asks. */
  boolean isFixed() {
    return !text.contains("*") && !text.contains("?") && !text.contains("${");
  }

  private @Nullable String expand(
      Facts facts, UnaryOperator<String> literal, UnaryOperator<String> variable) {
    StringBuilder out = new StringBuilder();
    int done = 0;
    for (int start = text.indexOf("${"); start >= 0; start = text.indexOf("${", done)) {
      int end = text.indexOf('}', start);
      if (end < 0) {
        break;
      }
      String key = text.substring(start + 2, end);
      List<String> values =
          List.of("*", "?", "$").contains(key) ? List.of(key) : facts.valuesOf(key);
      if (values.size() != 1) {
        return null;
      }
      out.append(literal.apply(text.substring(done, start))).append(variable.apply(values.get(0)));
      done = end + 1;
    }
    return out.append(literal.apply(text.substring(done))).toString();
  }
}
