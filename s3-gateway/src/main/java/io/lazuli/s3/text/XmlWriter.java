package io.lazuli.s3.text;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Builds a document. Text goes in only through methods that escape it. */
public final class XmlWriter {
  private static final String NAMESPACE = "http://s3.amazonaws.com/doc/2006-03-01/";

  private final StringBuilder out = new StringBuilder(512);
  private final Deque<String> open = new ArrayDeque<>();

  private XmlWriter() {
    out.append("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
  }

  /** A document in S3's namespace. */
  public static XmlWriter document(String root) {
    return new XmlWriter().open(root, Map.of("xmlns", NAMESPACE));
  }

  /** A document without a namespace, as errors are. */
  public static XmlWriter plain(String root) {
    return new XmlWriter().open(root);
  }

  public XmlWriter open(String name) {
    return open(name, Map.of());
  }

  public XmlWriter open(String name, Map<String, String> attributes) {
    out.append('<').append(name);
    attributes.forEach(
        (attribute, value) -> {
          out.append(' ').append(attribute).append("=\"");
          text(value).out.append('"');
        });
    out.append('>');
    open.push(name);
    return this;
  }

  public XmlWriter close() {
    out.append("</").append(open.pop()).append('>');
    return this;
  }

  /** An element that holds the value as text; nothing if the value is null. */
  public XmlWriter element(String name, @Nullable Object value) {
    return value == null ? this : open(name).text(value.toString()).close();
  }

  public XmlWriter text(String text) {
    for (int i = 0; i < text.length(); i++) {
      char next = text.charAt(i);
      switch (next) {
        case '<' -> out.append("&lt;");
        case '>' -> out.append("&gt;");
        case '&' -> out.append("&amp;");
        case '"' -> out.append("&quot;");
        default -> {
          if (next < ' ' || next >= 0xFFFE) {
            out.append("&#x").append(Integer.toHexString(next)).append(';');
          } else {
            out.append(next);
          }
        }
      }
    }
    return this;
  }

  /** Closes what is open, and gives the document. */
  public String finish() {
    while (!open.isEmpty()) {
      close();
    }
    return out.toString();
  }
}
