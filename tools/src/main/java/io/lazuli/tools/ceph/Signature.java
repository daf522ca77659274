package io.lazuli.tools.ceph;

import com.fasterxml.jackson.databind.JsonNode;
import io.lazuli.rados.admin.Command;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;

/** One command's form: fixed words, then parameters, each given by position or as a flag. */
record Signature(List<String> fixedWords, List<Parameter> parameters, String help, boolean hidden) {
  static Signature parse(JsonNode description, boolean hidden) {
    List<String> fixedWords = new ArrayList<>();
    List<Parameter> parameters = new ArrayList<>();
    for (JsonNode part : description.path("sig")) {
      if (part.isTextual()) {
        fixedWords.add(part.asText());
      } else {
        parameters.add(Parameter.parse(part));
      }
    }
    return new Signature(fixedWords, parameters, description.path("help").asText(), hidden);
  }

  /** How many of the fixed words the given ones start with. */
  int sharedWords(List<String> words) {
    int shared = 0;
    while (shared < Math.min(words.size(), fixedWords.size())
        && words.get(shared).equals(fixedWords.get(shared))) {
      shared++;
    }
    return shared;
  }

  String usage() {
    StringJoiner usage = new StringJoiner(" ");
    fixedWords.forEach(usage::add);
    parameters.forEach(parameter -> usage.add(parameter.usage()));
    return usage.toString();
  }

  /**
   * Assigns the words after the fixed ones to the parameters.
   *
   * @throws IllegalArgumentException if they do not fit
   */
  Command bind(List<String> words) {
    Map<Parameter, List<String>> values = new LinkedHashMap<>();
    Deque<String> positional = takeFlags(words.subList(fixedWords.size(), words.size()), values);
    String lastProblem = null;
    for (Parameter parameter : parameters) {
      if (values.containsKey(parameter)) {
        continue;
      }
      List<String> taken = new ArrayList<>();
      while (!positional.isEmpty() && (taken.isEmpty() || parameter.repeats())) {
        Optional<String> problem = parameter.checkPositional(positional.getFirst());
        if (problem.isPresent()) {
          if (parameter.required() && taken.isEmpty()) {
            throw new IllegalArgumentException(problem.get());
          }
          lastProblem = lastProblem == null ? problem.get() : lastProblem;
          break;
        }
        taken.add(positional.removeFirst());
        lastProblem = null;
      }
      if (!taken.isEmpty()) {
        values.put(parameter, taken);
      } else if (parameter.required()) {
        throw new IllegalArgumentException("<" + parameter.name() + "> is missing");
      }
    }
    if (!positional.isEmpty()) {
      throw new IllegalArgumentException(
          lastProblem == null
              ? "'" + positional.getFirst() + "' is one word too many"
              : lastProblem);
    }
    Command command = Command.of(String.join(" ", fixedWords));
    for (Map.Entry<Parameter, List<String>> entry : values.entrySet()) {
      command = entry.getKey().addTo(command, entry.getValue());
    }
    return command;
  }

  /** Takes out {@code --name value}, {@code --name=value} and {@code --switch}; gives the rest. */
  private Deque<String> takeFlags(List<String> words, Map<Parameter, List<String>> values) {
    Deque<String> rest = new ArrayDeque<>(words);
    Deque<String> positional = new ArrayDeque<>();
    while (!rest.isEmpty()) {
      String word = rest.removeFirst();
      String[] flag = word.split("=", 2);
      Optional<Parameter> named =
          parameters.stream().filter(parameter -> parameter.hasFlag(flag[0])).findFirst();
      if (named.isEmpty()) {
        positional.add(word);
        continue;
      }
      Parameter parameter = named.get();
      String value = flag.length > 1 ? flag[1] : parameter.isSwitch() ? "true" : rest.pollFirst();
      if (value == null) {
        throw new IllegalArgumentException(word + " needs a value");
      }
      Optional<String> problem = parameter.check(value);
      if (problem.isPresent()) {
        throw new IllegalArgumentException(problem.get());
      }
      values.computeIfAbsent(parameter, unused -> new ArrayList<>()).add(value);
    }
    return positional;
  }
}
