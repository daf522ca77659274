package io.lazuli.tools.client;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;

/** The values of {@code --format}. */
public enum Format {
  PLAIN,
  JSON,
  JSON_PRETTY;

  public static Format parse(String word) {
    return switch (word) {
      case "plain" -> PLAIN;
      case "json" -> JSON;
      case "json-pretty" -> JSON_PRETTY;
      default ->
          throw new IllegalArgumentException(
              "the format must be plain, json or json-pretty, not '" + word + "'");
    };
  }

  public static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }

  public static ArrayNode array() {
    return JsonNodeFactory.instance.arrayNode();
  }

  public boolean isJson() {
    return this != PLAIN;
  }
}
