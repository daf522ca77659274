package io.lazuli.s3.model;

import static io.lazuli.s3.error.S3Error.INVALID_TAG;
import static io.lazuli.s3.error.S3Exception.require;

import io.lazuli.s3.text.Percent;
import io.lazuli.s3.text.XmlNode;
import io.lazuli.s3.text.XmlWriter;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The tags of an object or a bucket. */
public record Tags(SortedMap<String, String> values) {
  public static final Tags NONE = new Tags(Collections.emptySortedMap());
  public static final int MAX_ON_OBJECT = 10;
  public static final int MAX_ON_BUCKET = 50;

  private static final int MAX_KEY_LENGTH = 128;
  private static final int MAX_VALUE_LENGTH = 256;

  /** Reads {@code x-amz-tagging}. */
  public static Tags fromHeader(@Nullable String header) {
    return header == null ? NONE : of(Percent.decodeQuery(header), MAX_ON_OBJECT);
  }

  public static Tags parse(String document, int most) {
    return fromElements(XmlNode.parse(document, "Tagging").get("TagSet").all("Tag"), most);
  }

  /** Reads Tag elements. */
  public static Tags fromElements(List<XmlNode> tags, int most) {
    return of(
        tags.stream()
            .map(tag -> Map.entry(tag.get("Key").text(), tag.get("Value").text()))
            .toList(),
        most);
  }

  private static Tags of(List<Map.Entry<String, String>> pairs, int most) {
    require(pairs.size() <= most, INVALID_TAG, "There can be " + most + " tags at most.");
    SortedMap<String, String> values = new TreeMap<>();
    for (Map.Entry<String, String> tag : pairs) {
      require(
          !tag.getKey().isEmpty() && tag.getKey().length() <= MAX_KEY_LENGTH,
          INVALID_TAG,
          "A tag's key has 1 to 128 characters.");
      require(
          tag.getValue().length() <= MAX_VALUE_LENGTH,
          INVALID_TAG,
          "A tag's value has 256 characters at most.");
      require(
          values.put(tag.getKey(), tag.getValue()) == null,
          INVALID_TAG,
          "Two tags have the same key.");
    }
    return new Tags(values);
  }

  public XmlWriter toXml() {
    XmlWriter out = XmlWriter.document("Tagging").open("TagSet");
    values.forEach(
        (key, value) -> out.open("Tag").element("Key", key).element("Value", value).close());
    return out;
  }
}
