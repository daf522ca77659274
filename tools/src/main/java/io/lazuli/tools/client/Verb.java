package io.lazuli.tools.client;

import java.io.IOException;
import java.util.List;

/**
 * One row of a command's table of verbs.
 *
 * @param words the verb, of one word or more, with aliases after {@code |}
 * @param arguments their names: {@code [OPTIONAL]} in brackets, and {@code MANY...} last
 * @param <C> the command that the action works for
 */
public record Verb<C>(String words, String arguments, String summary, Action<C> action) {
  /** What a verb does with its arguments, whose number has been checked. */
  public interface Action<C> {
    void run(C command, List<String> arguments) throws IOException;
  }

  /** Finds the verb that the words start with, and runs it on the rest. */
  public static <C> void run(List<Verb<C>> verbs, C command, List<String> words)
      throws IOException {
    if (words.isEmpty()) {
      throw new IllegalArgumentException("say what to do; --help lists the commands");
    }
    for (Verb<C> verb : verbs) {
      for (String alias : verb.words.split("\\|", -1)) {
        List<String> fixed = List.of(alias.split(" ", -1));
        if (words.size() >= fixed.size() && words.subList(0, fixed.size()).equals(fixed)) {
          List<String> given = words.subList(fixed.size(), words.size());
          verb.checkCount(alias, given.size());
          verb.action.run(command, given);
          return;
        }
      }
    }
    String first = words.get(0);
    boolean isGroup = verbs.stream().anyMatch(verb -> verb.words.startsWith(first + " "));
    String unknown = isGroup && words.size() > 1 ? first + " " + words.get(1) : first;
    throw new IllegalArgumentException("there is no command '" + unknown + "'; --help lists them");
  }

  /** Lists the verbs for {@code --help}. */
  public static <C> void describe(List<Verb<C>> verbs, Printer out) {
    Table table = new Table("Commands:", "");
    for (Verb<C> verb : verbs) {
      table.add("  " + verb.words.split("\\|", -1)[0] + " " + verb.arguments, verb.summary);
    }
    table.print(out);
  }

  private void checkCount(String alias, int given) {
    int least = 0;
    int most = 0;
    for (String name : arguments.split(" ", -1)) {
      if (!name.isEmpty()) {
        least += name.startsWith("[") ? 0 : 1;
        most = name.contains("...") ? Integer.MAX_VALUE : most + 1;
      }
    }
    if (given < least || given > most) {
      throw new IllegalArgumentException(("usage: " + alias + " " + arguments).strip());
    }
  }
}
