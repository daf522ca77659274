package io.lazuli.tools.ceph;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.lazuli.rados.admin.Command;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.tools.client.Printer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** The commands that a daemon says it knows. */
final class Catalog {
  private static final int OBSOLETE = 2;
  private static final int HIDDEN = 32;
  private static final int SUGGESTIONS = 8;

  private final List<Signature> signatures;

  private Catalog(List<Signature> signatures) {
    this.signatures = signatures;
  }

  static Catalog parse(Bytes descriptions) throws IOException {
    List<Signature> signatures = new ArrayList<>();
    for (JsonNode command : new ObjectMapper().readTree(descriptions.toArray())) {
      int flags = command.path("flags").asInt();
      if ((flags & OBSOLETE) == 0) {
        signatures.add(Signature.parse(command, (flags & HIDDEN) != 0));
      }
    }
    signatures.sort(Comparator.comparing(Signature::usage));
    return new Catalog(signatures);
  }

  /** The command that the words spell. Of several that fit, the one with most fixed words wins. */
  Command match(List<String> words) {
    List<Signature> candidates =
        signatures.stream()
            .filter(signature -> signature.sharedWords(words) == signature.fixedWords().size())
            .sorted(Comparator.comparingInt(signature -> -signature.fixedWords().size()))
            .toList();
    String firstProblem = null;
    for (Signature candidate : candidates) {
      try {
        return candidate.bind(words);
      } catch (IllegalArgumentException e) {
        if (firstProblem == null) {
          firstProblem = e.getMessage() + "; usage: " + candidate.usage();
        }
      }
    }
    throw RadosException.of(Errno.EINVAL, firstProblem == null ? unknown(words) : firstProblem);
  }

  /** Lists the commands that start with these words. */
  void describe(List<String> words, Printer out) {
    List<Signature> matching =
        signatures.stream()
            .filter(signature -> !signature.hidden())
            .filter(
                signature ->
                    signature.sharedWords(words)
                        == Math.min(words.size(), signature.fixedWords().size()))
            .toList();
    if (matching.isEmpty()) {
      throw RadosException.of(Errno.EINVAL, unknown(words));
    }
    matching.forEach(signature -> out.line(signature.usage() + "\n    " + signature.help()));
  }

  private String unknown(List<String> words) {
    int shared =
        signatures.stream().mapToInt(signature -> signature.sharedWords(words)).max().orElse(0);
    String problem =
        "there is no command '"
            + String.join(" ", words.subList(0, Math.min(words.size(), shared + 1)))
            + "'";
    if (shared == 0) {
      return problem + "; 'help' lists them";
    }
    String known = String.join(" ", words.subList(0, shared));
    List<String> next =
        signatures.stream()
            .filter(signature -> !signature.hidden() && signature.sharedWords(words) == shared)
            .filter(signature -> signature.fixedWords().size() > shared)
            .map(signature -> signature.fixedWords().get(shared))
            .distinct()
            .toList();
    return next.size() > SUGGESTIONS
        ? problem + "; 'help " + known + "' lists those that start so"
        : problem + "; after '" + known + "' may come: " + String.join(", ", next);
  }
}
