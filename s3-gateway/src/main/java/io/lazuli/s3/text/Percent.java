package io.lazuli.s3.text;

import static io.lazuli.s3.error.S3Error.INVALID_URI;
import static io.lazuli.s3.error.S3Exception.require;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.lazuli.s3.error.S3Exception;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/** Percent-encoding, as URLs and signatures use it. */
public final class Percent {
  private static final HexFormat HEX = HexFormat.of().withUpperCase();

  private Percent() {}

  /** Encodes all but the unreserved characters. */
  public static String encode(String text) {
    return encode(text, false);
  }

  /** As {@link #encode}, but slashes stay. */
  public static String encodePath(String text) {
    return encode(text, true);
  }

  private static String encode(String text, boolean keepSlashes) {
    StringBuilder out = new StringBuilder(text.length() + 8);
    for (byte next : text.getBytes(UTF_8)) {
      if (isUnreserved(next) || (keepSlashes && next == '/')) {
        out.append((char) next);
      } else {
        HEX.toHexDigits(out.append('%'), next);
      }
    }
    return out.toString();
  }

  private static boolean isUnreserved(byte c) {
    return (c >= 'a' && c <= 'z')
        || (c >= 'A' && c <= 'Z')
        || (c >= '0' && c <= '9')
        || "-_.~".indexOf(c) >= 0;
  }

  /** Decodes text from the wire, where each character stands for a byte. It must be UTF-8. */
  public static String decode(String raw) {
    byte[] bytes = new byte[raw.length()];
    int length = 0;
    boolean isAscii = true;
    int at = 0;
    while (at < raw.length()) {
      int next = raw.charAt(at++);
      if (next == '%') {
        require(
            at + 2 <= raw.length()
                && HexFormat.isHexDigit(raw.charAt(at))
                && HexFormat.isHexDigit(raw.charAt(at + 1)),
            INVALID_URI,
            "Couldn't parse the specified URI.");
        next = HexFormat.fromHexDigits(raw, at, at + 2);
        at += 2;
      }
      isAscii &= next < 0x80;
      bytes[length++] = (byte) next;
    }
    if (isAscii) {
      return new String(bytes, 0, length, ISO_8859_1);
    }
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes, 0, length)).toString();
    } catch (CharacterCodingException e) {
      throw new S3Exception(INVALID_URI, "Couldn't parse the specified URI.");
    }
  }

  /** The names and values of a query, in order. A missing value is empty, and + is a space. */
  public static List<Map.Entry<String, String>> decodeQuery(String query) {
    List<Map.Entry<String, String>> pairs = new ArrayList<>();
    for (String pair : query.replace('+', ' ').split("&", -1)) {
      if (!pair.isEmpty()) {
        String[] halves = pair.split("=", 2);
        pairs.add(Map.entry(decode(halves[0]), halves.length > 1 ? decode(halves[1]) : ""));
      }
    }
    return pairs;
  }
}
