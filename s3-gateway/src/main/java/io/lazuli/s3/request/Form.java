package io.lazuli.s3.request;

import static io.lazuli.s3.error.S3Error.INVALID_ARGUMENT;
import static io.lazuli.s3.error.S3Error.MALFORMED_POST_REQUEST;
import static io.lazuli.s3.error.S3Exception.require;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.lazuli.s3.http.BlockStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A browser's {@code multipart/form-data}: the fields up to {@code file}, whose content is then
 * read as a stream. Fields after it mean nothing, as at Amazon.
 */
public final class Form {
  private static final int MAX_FIELD_BYTES = 64 << 10;
  private static final int MAX_BOUNDARY = 200;
  private static final Pattern BOUNDARY = parameter("boundary");
  private static final Pattern NAME = parameter("name");
  private static final Pattern FILE_NAME = parameter("filename");
  private static final byte[] LINE_END = {'\r', '\n'};

  private final InputStream source;
  private final byte[] delimiter;
  private final byte[] buffer = new byte[32 << 10];
  private final Map<String, String> fields = new LinkedHashMap<>();
  private int start;
  private int end;
  private int allowance = MAX_FIELD_BYTES;
  private String fileName = "";

  private Form(InputStream source, String boundary) {
    this.source = source;
    delimiter = ("\r\n--" + boundary).getBytes(ISO_8859_1);
    // The first delimiter lacks the line end that the others start with.
    System.arraycopy(LINE_END, 0, buffer, 0, LINE_END.length);
    end = LINE_END.length;
  }

  public static Form read(@Nullable String contentType, InputStream body) throws IOException {
    String type = requireNonNullElse(contentType, "");
    String boundary = valueOf(BOUNDARY, type);
    require(
        type.toLowerCase(Locale.ROOT).startsWith("multipart/form-data")
            && !boundary.isEmpty()
            && boundary.length() <= MAX_BOUNDARY,
        MALFORMED_POST_REQUEST,
        "A POST to a bucket must be multipart/form-data.");
    Form form = new Form(body, boundary);
    form.readFields();
    return form;
  }

  /** By their names in lower case. */
  public Map<String, String> fields() {
    return fields;
  }

  /** The file's name on the client, without its folders. */
  public String fileName() {
    return fileName.substring(Math.max(fileName.lastIndexOf('/'), fileName.lastIndexOf('\\')) + 1);
  }

  public InputStream file() {
    return new Section(delimiter);
  }

  private void readFields() throws IOException {
    textUntil(delimiter);
    while (true) {
      require(textUntil(LINE_END).isBlank(), INVALID_ARGUMENT, "The form has no field named file.");
      String disposition = "";
      for (String line = textUntil(LINE_END); !line.isEmpty(); line = textUntil(LINE_END)) {
        if (line.toLowerCase(Locale.ROOT).startsWith("content-disposition:")) {
          disposition = line;
        }
      }
      String name = valueOf(NAME, disposition).toLowerCase(Locale.ROOT);
      if (name.equals("file")) {
        fileName = valueOf(FILE_NAME, disposition);
        return;
      }
      fields.merge(name, textUntil(delimiter), (first, second) -> first + "," + second);
    }
  }

  private String textUntil(byte[] marker) throws IOException {
    byte[] text = new Section(marker).readNBytes(allowance + 1);
    allowance -= text.length + marker.length;
    require(allowance >= 0, MALFORMED_POST_REQUEST, "The fields before the file exceed 64 KiB.");
    return new String(text, UTF_8);
  }

  private static Pattern parameter(String name) {
    return Pattern.compile(
        ";\\s*+" + name + "=(?:\"([^\"]*+)\"|([^;\\s]*+))", Pattern.CASE_INSENSITIVE);
  }

  private static String valueOf(Pattern parameter, String header) {
    Matcher found = parameter.matcher(header);
    return found.find() ? requireNonNullElse(found.group(1), found.group(2)) : "";
  }

  /** The bytes before the next marker, which it consumes too. */
  private final class Section extends BlockStream {
    private final byte[] marker;
    private boolean isOver;

    Section(byte[] marker) {
      this.marker = marker;
    }

    @Override
    protected int readSome(byte[] into, int offset, int length) throws IOException {
      if (isOver) {
        return -1;
      }
      fill();
      int most = Math.min(length, end - start - marker.length + 1);
      int count = 0;
      while (count < most && !isMarkerAt(start + count)) {
        count++;
      }
      if (count == 0) {
        start += marker.length;
        isOver = true;
        return -1;
      }
      System.arraycopy(buffer, start, into, offset, count);
      start += count;
      return count;
    }

    private boolean isMarkerAt(int at) {
      return buffer[at] == marker[0]
          && Arrays.equals(buffer, at, at + marker.length, marker, 0, marker.length);
    }

    private void fill() throws IOException {
      while (end - start < marker.length) {
        System.arraycopy(buffer, start, buffer, 0, end - start);
        end -= start;
        start = 0;
        int count = source.read(buffer, end, buffer.length - end);
        require(count >= 0, MALFORMED_POST_REQUEST, "The form ends before its last boundary.");
        end += count;
      }
    }
  }
}
