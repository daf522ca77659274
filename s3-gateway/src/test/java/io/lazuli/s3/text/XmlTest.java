package io.lazuli.s3.text;

import static io.lazuli.s3.Refusals.assertRefused;
import static io.lazuli.s3.error.S3Error.INVALID_ARGUMENT;
import static io.lazuli.s3.error.S3Error.MALFORMED_XML;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.s3.model.Lifecycle;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

class XmlTest {
  @Test
  void entitiesAreNeverExpanded() {
    assertRefused(
        MALFORMED_XML,
        () -> XmlNode.parse("<!DOCTYPE a [<!ENTITY e SYSTEM 'no-such-file'>]><a>&e;</a>", "a"));
    assertRefused(
        MALFORMED_XML, () -> XmlNode.parse("<!DOCTYPE a [<!ENTITY e 'text'>]><a>&e;</a>", "a"));
  }

  @Test
  void depthAndLengthAreLimited() {
    assertRefused(MALFORMED_XML, () -> XmlNode.parse("<a>".repeat(17) + "</a>".repeat(17), "a"));
    assertRefused(MALFORMED_XML, () -> XmlNode.parse("<a>" + "<b/>".repeat(100_000) + "</a>", "a"));
  }

  @Test
  void textStaysText() {
    String text = " </Key><![CDATA[&amp;\"\r\n\t😀 ";
    assertThat(
            XmlNode.parse(XmlWriter.document("a").element("Key", text).finish(), "a").textOf("Key"))
        .isEqualTo(text);
    assertRefused(INVALID_ARGUMENT, () -> HeaderText.of("a\r\nSet-Cookie: b"));
  }

  @Test
  void aLifecycleFilterThatIsNotUnderstoodNeverCoversTheWholeBucket() {
    UnaryOperator<String> rule =
        filter ->
            "<LifecycleConfiguration><Rule><ID>a</ID><Status>Enabled</Status><Filter>"
                + filter
                + "</Filter>"
                + "<Expiration><Days>1</Days></Expiration></Rule></LifecycleConfiguration>";
    Lifecycle.parse(rule.apply("\n <Prefix>logs/</Prefix>\n"));
    for (String filter :
        List.of(
            "logs/",
            "<And>logs/</And>",
            "logs/<Prefix/>",
            "<Prefix><Value>logs/</Value></Prefix>")) {
      assertRefused(MALFORMED_XML, () -> Lifecycle.parse(rule.apply(filter)));
    }
  }
}
