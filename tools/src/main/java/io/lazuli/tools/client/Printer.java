package io.lazuli.tools.client;

import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.lazuli.rados.data.Bytes;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;

/** Writes UTF-8 whatever the locale, and, unlike {@code System.out}, reports a failed write. */
public final class Printer {
  private final OutputStream stream;

  public Printer(OutputStream stream) {
    this.stream = new BufferedOutputStream(stream, 1 << 16);
  }

  static Printer standardOutput() {
    return new Printer(new FileOutputStream(FileDescriptor.out));
  }

  /** Writes a line to standard error. */
  public static void remark(String text) {
    System.err.writeBytes(Bytes.of(text + "\n").toArray());
    System.err.flush();
  }

  /** The text with its control characters escaped, so that a name cannot break a message. */
  public static String oneLine(String text) {
    StringBuilder line = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (Character.isISOControl(c)) {
        line.append(c < 16 ? "\\x0" : "\\x").append(Integer.toHexString(c));
      } else {
        line.append(c);
      }
    }
    return line.toString();
  }

  public void bytes(Bytes bytes) {
    try {
      bytes.writeTo(stream);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public void text(String text) {
    bytes(Bytes.of(text));
  }

  public void line(String text) {
    text(text + "\n");
  }

  public void json(JsonNode value, Format format) {
    line(format == Format.JSON_PRETTY ? Pretty.render(value) : value.toString());
  }

  public void flush() {
    try {
      stream.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Apart, so that plain output loads nothing of Jackson. */
  private static final class Pretty {
    static String render(JsonNode value) {
      DefaultIndenter indenter = new DefaultIndenter("    ", "\n");
      DefaultPrettyPrinter style =
          new DefaultPrettyPrinter().withObjectIndenter(indenter).withArrayIndenter(indenter);
      try {
        return new ObjectMapper().writer(style).writeValueAsString(value);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
