package io.lazuli.s3.text;

import static io.lazuli.s3.error.S3Error.MALFORMED_XML;
import static io.lazuli.s3.error.S3Exception.present;
import static io.lazuli.s3.error.S3Exception.require;
import static java.util.Objects.requireNonNullElse;

import io.lazuli.s3.error.S3Exception;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.MissingResourceException;
import java.util.concurrent.atomic.AtomicInteger;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/** An element of a request's document. What is missing or ill-formed is {@code MalformedXML}. */
public record XmlNode(String name, String text, List<XmlNode> children) {
  private static final int MAX_DEPTH = 16;
  private static final int MAX_ELEMENTS = 100_000;

  /** Parses a document with this root. A document type, and so any entity, is refused. */
  public static XmlNode parse(String document, String root) {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    try {
      String withoutMark = document.startsWith("\uFEFF") ? document.substring(1) : document;
      XMLStreamReader reader = factory.createXMLStreamReader(new StringReader(withoutMark));
      reader.nextTag();
      XmlNode node = read(reader, 1, new AtomicInteger());
      while (reader.hasNext()) {
        reader.next();
      }
      require(node.name.equals(root), MALFORMED_XML, "The document's root must be " + root + ".");
      return node;
    } catch (XMLStreamException | MissingResourceException e) {
      // The JDK's parser throws the second when it has no words for a fault in a document type.
      throw new S3Exception(MALFORMED_XML, "The XML you provided was not well-formed.");
    }
  }

  private static XmlNode read(XMLStreamReader reader, int depth, AtomicInteger elements)
      throws XMLStreamException {
    require(depth <= MAX_DEPTH, MALFORMED_XML, "The XML is nested too deeply.");
    require(elements.incrementAndGet() <= MAX_ELEMENTS, MALFORMED_XML, "The XML is too long.");
    String name = reader.getLocalName();
    StringBuilder text = new StringBuilder();
    List<XmlNode> children = new ArrayList<>();
    for (int event = reader.next();
        event != XMLStreamConstants.END_ELEMENT;
        event = reader.next()) {
      if (event == XMLStreamConstants.START_ELEMENT) {
        children.add(read(reader, depth + 1, elements));
      } else if (event == XMLStreamConstants.CHARACTERS || event == XMLStreamConstants.CDATA) {
        text.append(reader.getText());
      }
    }
    require(
        children.isEmpty() || text.toString().isBlank(),
        MALFORMED_XML,
        name + " mixes text and elements.");
    return new XmlNode(name, children.isEmpty() ? text.toString() : "", children);
  }

  /** Refuses elements in its place: read as empty text, they would widen a prefix to all keys. */
  @Override
  public String text() {
    require(children.isEmpty(), MALFORMED_XML, name + " must hold text.");
    return text;
  }

  public List<XmlNode> all(String child) {
    return children.stream().filter(node -> node.name.equals(child)).toList();
  }

  public List<String> texts(String child) {
    return all(child).stream().map(XmlNode::text).toList();
  }

  /** The only child of this name, or null. */
  public @Nullable XmlNode find(String child) {
    List<XmlNode> found = all(child);
    require(found.size() <= 1, MALFORMED_XML, name + " has more than one " + child + ".");
    return found.isEmpty() ? null : found.get(0);
  }

  public XmlNode get(String child) {
    return present(find(child), MALFORMED_XML, name + " lacks " + child + ".");
  }

  public @Nullable String textOf(String child) {
    XmlNode found = find(child);
    return found == null ? null : found.text();
  }

  /** The child as a whole number, or null if there is none. */
  public @Nullable Long numberOf(String child) {
    XmlNode found = find(child);
    return found == null ? null : found.number();
  }

  public long number() {
    try {
      return Long.parseLong(text.strip());
    } catch (NumberFormatException e) {
      throw new S3Exception(MALFORMED_XML, name + " must be a whole number.");
    }
  }

  /** Whether the child is there and says true. */
  public boolean flag(String child) {
    String value = requireNonNullElse(textOf(child), "false").strip();
    boolean isTrue = value.equalsIgnoreCase("true");
    require(isTrue || value.equalsIgnoreCase("false"), MALFORMED_XML, child + " is not a flag.");
    return isTrue;
  }

  /** Refuses text and children of other names, which might be meant to restrict something. */
  public XmlNode allowOnly(String... names) {
    require(text.isBlank(), MALFORMED_XML, name + " cannot hold text.");
    for (XmlNode child : children) {
      require(
          List.of(names).contains(child.name),
          MALFORMED_XML,
          name + " cannot hold " + child.name + ".");
    }
    return this;
  }

  /** This element as a document in S3's namespace. */
  public String toDocument() {
    return writeContent(XmlWriter.document(name)).finish();
  }

  private XmlWriter writeContent(XmlWriter out) {
    children.forEach(child -> child.writeContent(out.open(child.name)).close());
    return out.text(text);
  }
}
