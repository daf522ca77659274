package io.lazuli.tests.s3;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * One connection that speaks S3 by hand, with a signer that shares no code with the gateway. It
 * costs little CPU, which a load generator needs, and can send what no SDK would.
 */
public final class Wire implements AutoCloseable {
  /** A response. Its body is empty if it was too large to keep. */
  public record Reply(int status, Map<String, String> headers, long length, String body) {
    public String code() {
      return Pattern.compile("<Code>(\\w+)</Code>")
          .matcher(body)
          .results()
          .map(found -> found.group(1))
          .findFirst()
          .orElse("");
    }

    public Reply ok() {
      if (status >= 300) {
        throw new AssertionError(status + " " + body);
      }
      return this;
    }
  }

  public static final String UNSIGNED = "UNSIGNED-PAYLOAD";

  private static final String EMPTY_HASH = sha256(new byte[0]);
  private static final int BUFFER_BYTES = 128 << 10;
  private static final int MAX_KEPT_BYTES = 1 << 20;
  private static final DateTimeFormatter STAMP =
      DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss'Z'").withZone(ZoneOffset.UTC);

  private final Account account;
  private final Socket socket;
  private final InputStream in;
  private final OutputStream out;
  private final Map<String, byte[]> keysByDay = new HashMap<>();
  private Duration skew = Duration.ZERO;

  public Wire(Account account) {
    this.account = account;
    try {
      socket = new Socket(account.endpoint().getHost(), account.endpoint().getPort());
      socket.setTcpNoDelay(true);
      socket.setSoTimeout(120_000);
      in = new BufferedInputStream(socket.getInputStream(), BUFFER_BYTES);
      out = new BufferedOutputStream(socket.getOutputStream(), 16 << 10);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Signs as if this machine's clock were off. */
  public Wire skewedBy(Duration offset) {
    skew = offset;
    return this;
  }

  /** Takes a target whose query is canonical, and headers as names in lower case and values. */
  public Reply call(String method, String target, byte[] body, String... headers) {
    return head(method, target, body.length, body.length == 0 ? EMPTY_HASH : sha256(body), headers)
        .send(body)
        .reply(method);
  }

  public Reply call(String method, String target, String... headers) {
    return call(method, target, new byte[0], headers);
  }

  /** Queues a request's head; the body is the caller's to send. */
  public Wire head(
      String method, String target, long length, String payloadHash, String... headers) {
    String stamp = STAMP.format(Instant.now().plus(skew));
    SortedMap<String, String> signed =
        new TreeMap<>(
            Map.of(
                "host",
                account.endpoint().getAuthority(),
                "x-amz-content-sha256",
                payloadHash,
                "x-amz-date",
                stamp));
    for (int i = 0; i < headers.length; i += 2) {
      signed.put(headers[i], headers[i + 1]);
    }
    StringBuilder lines = new StringBuilder();
    signed.forEach((name, value) -> lines.append(name).append(':').append(value).append('\n'));
    String names = String.join(";", signed.keySet());
    int query = target.indexOf('?');
    String canonical =
        String.join(
            "\n",
            method,
            query < 0 ? target : target.substring(0, query),
            query < 0 ? "" : target.substring(query + 1),
            lines,
            names,
            payloadHash);
    String scope = stamp.substring(0, 8) + "/us-east-1/s3/aws4_request";
    byte[] signature =
        hmac(
            keysByDay.computeIfAbsent(scope, this::signingKey),
            String.join("\n", "AWS4-HMAC-SHA256", stamp, scope, sha256(canonical.getBytes(UTF_8))));
    String authorization =
        "AWS4-HMAC-SHA256 Credential="
            + account.accessKey()
            + "/"
            + scope
            + ", SignedHeaders="
            + names
            + ", Signature="
            + HexFormat.of().formatHex(signature);
    return send(
        (method
                + " "
                + target
                + " HTTP/1.1\n"
                + lines
                + "content-length: "
                + length
                + "\nauthorization: "
                + authorization
                + "\n\n")
            .replace("\n", "\r\n")
            .getBytes(UTF_8));
  }

  public Wire send(byte[] bytes) {
    try {
      out.write(bytes);
      return this;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public Wire flush() {
    try {
      out.flush();
      return this;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public Reply reply(String method) {
    Reply head = replyHead();
    try {
      if (method.equals("HEAD")) {
        return head;
      }
      if (head.headers.containsKey("transfer-encoding")) {
        String body = chunks();
        return new Reply(head.status, head.headers, body.length(), body);
      }
      if (head.length > MAX_KEPT_BYTES) {
        discard(head.length);
        return head;
      }
      return new Reply(
          head.status, head.headers, head.length, new String(read((int) head.length), ISO_8859_1));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A response up to its body, which is the caller's to {@link #read}. */
  public Reply replyHead() {
    try {
      out.flush();
      int status = Integer.parseInt(line().substring(9, 12));
      Map<String, String> headers = new HashMap<>();
      for (String line = line(); !line.isEmpty(); line = line()) {
        int colon = line.indexOf(':');
        headers.put(
            line.substring(0, colon).toLowerCase(Locale.ROOT), line.substring(colon + 1).strip());
      }
      return new Reply(
          status, headers, Long.parseLong(headers.getOrDefault("content-length", "0")), "");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public byte[] read(int length) throws IOException {
    byte[] bytes = new byte[length];
    if (in.readNBytes(bytes, 0, length) < length) {
      throw new EOFException("the response broke off");
    }
    return bytes;
  }

  /**
   * The stream's own skip reads the socket a few KiB at a time, at more cost than the server has.
   */
  private void discard(long length) throws IOException {
    byte[] sink = new byte[BUFFER_BYTES];
    for (long left = length; left > 0; ) {
      int count = in.read(sink, 0, (int) Math.min(left, sink.length));
      if (count < 0) {
        throw new EOFException("the response broke off");
      }
      left -= count;
    }
  }

  private String chunks() throws IOException {
    StringBuilder body = new StringBuilder();
    for (int size = -1; size != 0; line()) {
      size = Integer.parseInt(line(), 16);
      body.append(new String(read(size), ISO_8859_1));
    }
    return body.toString();
  }

  private String line() throws IOException {
    StringBuilder line = new StringBuilder();
    for (int next = in.read(); next != '\n'; next = in.read()) {
      if (next < 0) {
        throw new EOFException("the server closed the connection");
      }
      line.append((char) next);
    }
    return line.toString().stripTrailing();
  }

  private byte[] signingKey(String scope) {
    byte[] key = ("AWS4" + account.secret()).getBytes(UTF_8);
    for (String step : scope.split("/", -1)) {
      key = hmac(key, step);
    }
    return key;
  }

  private static byte[] hmac(byte[] key, String text) {
    try {
      Mac mac = Mac.getInstance("HmacSHA256");
      mac.init(new SecretKeySpec(key, "HmacSHA256"));
      return mac.doFinal(text.getBytes(UTF_8));
    } catch (GeneralSecurityException e) {
      throw new AssertionError(e);
    }
  }

  public static String sha256(byte[] bytes) {
    try {
      return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes));
    } catch (GeneralSecurityException e) {
      throw new AssertionError(e);
    }
  }

  @Override
  public void close() {
    try {
      socket.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
