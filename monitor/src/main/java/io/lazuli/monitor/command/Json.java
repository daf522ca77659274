package io.lazuli.monitor.command;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.map.Epoch;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A JSON object under construction, with its fields in order. Values are other objects, maps,
 * collections, numbers, booleans and times; anything else is written as its text. Jackson's
 * streaming layer does the work, since its object mapper would double a monitor's start-up time.
 */
public final class Json {
  private static final JsonFactory FACTORY = new JsonFactory();

  private final Map<String, Object> fields = new LinkedHashMap<>();

  private Json() {}

  public static Json object() {
    return new Json();
  }

  public static Json of(String name, Object value) {
    return object().put(name, value);
  }

  public Json put(String name, Object value) {
    fields.put(name, value);
    return this;
  }

  public Json putAll(Json other) {
    fields.putAll(other.fields);
    return this;
  }

  public static String write(Object value, boolean pretty) {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = FACTORY.createGenerator(text)) {
      if (pretty) {
        DefaultIndenter indenter = new DefaultIndenter("    ", "\n");
        Separators separators =
            Separators.createDefaultInstance()
                .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
                .withArrayEmptySeparator("")
                .withObjectEmptySeparator("");
        out.setPrettyPrinter(
            new DefaultPrettyPrinter(separators)
                .withObjectIndenter(indenter)
                .withArrayIndenter(indenter));
      }
      write(out, value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  /** Reads an object whose values are scalars or lists of them, each as a list of texts. */
  static Map<String, List<String>> readFlat(String text) {
    Map<String, List<String>> fields = new LinkedHashMap<>();
    try (JsonParser in = FACTORY.createParser(text)) {
      if (in.nextToken() != JsonToken.START_OBJECT) {
        throw new ErrnoException(Errno.EINVAL, "a command is a JSON object");
      }
      while (in.nextToken() == JsonToken.FIELD_NAME) {
        String name = in.currentName();
        if (in.nextToken() != JsonToken.VALUE_NULL) {
          fields.put(name, readTexts(in));
        }
      }
      return fields;
    } catch (JsonProcessingException e) {
      throw new ErrnoException(
          Errno.EINVAL, "the command is not valid JSON: " + e.getOriginalMessage());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static List<String> readTexts(JsonParser in) throws IOException {
    if (!in.isExpectedStartArrayToken()) {
      return List.of(readScalar(in));
    }
    List<String> texts = new ArrayList<>();
    while (in.nextToken() != JsonToken.END_ARRAY) {
      texts.add(readScalar(in));
    }
    return texts;
  }

  private static String readScalar(JsonParser in) throws IOException {
    if (!in.currentToken().isScalarValue()) {
      throw new ErrnoException(Errno.EINVAL, "a command's arguments are values or lists of values");
    }
    return in.getText();
  }

  private static void write(JsonGenerator out, Object value) throws IOException {
    if (value instanceof Json json) {
      write(out, json.fields);
    } else if (value instanceof Map<?, ?> map) {
      out.writeStartObject();
      for (Map.Entry<?, ?> field : map.entrySet()) {
        out.writeFieldName(field.getKey().toString());
        write(out, field.getValue());
      }
      out.writeEndObject();
    } else if (value instanceof Collection<?> items) {
      out.writeStartArray();
      for (Object item : items) {
        write(out, item);
      }
      out.writeEndArray();
    } else if (value instanceof Number || value instanceof Boolean || value instanceof Epoch) {
      out.writeRawValue(value.toString());
    } else {
      out.writeString(value instanceof Instant time ? Texts.time(time) : value.toString());
    }
  }
}
