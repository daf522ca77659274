package io.lazuli.protocol.index;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.concurrent.ThreadLocalRandom;

/**
 * A value of the index. The class reads all but the payload.
 *
 * @param token random; guards compare it
 * @param writtenMillis set by the OSD, so that ages do not depend on the gateways' clocks
 * @param replaceable whether a writer may replace or remove the row without having read it
 * @param hidden whether a scan of current rows passes over it
 * @param bytes what the row adds to the shard's usage
 * @param link the suffix of the row's {@link Table#CONTENT}
 */
public record Row(
    long token,
    long writtenMillis,
    boolean replaceable,
    boolean hidden,
    long bytes,
    ByteString link,
    ByteString payload) {

  /** A row with a new token and nothing but a payload. */
  public static Row of(long bytes, ByteString payload) {
    return new Row(newToken(), 0, false, false, bytes, ByteString.EMPTY, payload);
  }

  public static long newToken() {
    return ThreadLocalRandom.current().nextLong();
  }

  public Row writtenAt(long millis) {
    return new Row(token, millis, replaceable, hidden, bytes, link, payload);
  }

  public void encode(Encoder out) {
    int mark = out.begin(1, 1);
    out.u64(token).u64(writtenMillis).bool(replaceable).bool(hidden).u64(bytes);
    out.byteString(link).byteString(payload).end(mark);
  }

  public static Row decode(Decoder in) {
    Decoder.Envelope envelope = in.begin("index row", 1);
    Row row =
        new Row(
            in.u64(), in.u64(), in.bool(), in.bool(), in.u64(), in.byteString(), in.byteString());
    in.end(envelope);
    return row;
  }
}
