package io.lazuli.osd.commands;

import com.fasterxml.jackson.databind.JsonNode;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * One command.
 *
 * @param parameters as Ceph's tools expect them described
 * @param action gives a value for JSON, or an {@link ErrnoException} by throwing or as that value
 */
record Command(
    String prefix,
    List<Map<String, String>> parameters,
    String help,
    Function<JsonNode, CompletableFuture<?>> action) {

  static Command of(String prefix, String help, Function<JsonNode, CompletableFuture<?>> action) {
    return new Command(prefix, List.of(), help, action);
  }

  /** A required argument. */
  static String text(JsonNode arguments, String name) {
    if (!arguments.path(name).isTextual()) {
      throw new ErrnoException(Errno.EINVAL, "the argument '" + name + "' is missing");
    }
    return arguments.get(name).asText();
  }

  Map<String, Object> describe() {
    List<Object> signature = new ArrayList<>(List.of(prefix.split(" ", -1)));
    signature.addAll(parameters);
    return Map.of("sig", signature, "help", help, "module", "osd", "perm", "rw", "flags", 0);
  }
}
