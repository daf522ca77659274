package io.lazuli.protocol.op;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;

/**
 * What, besides its name, says where an object lives.
 *
 * @param key hashed in place of the name, unless it is empty
 * @param hash a placement hash chosen by the client, or {@link #NO_HASH}
 */
public record ObjectLocator(long pool, ByteString namespace, ByteString key, long hash) {
  public static final long NO_HASH = -1;

  /** The namespace with which a listing asks for all of them. */
  public static final ByteString ALL_NAMESPACES = ByteString.wrap(new byte[] {1});

  public static ObjectLocator of(long pool) {
    return of(pool, ByteString.EMPTY, ByteString.EMPTY);
  }

  public static ObjectLocator of(long pool, ByteString namespace, ByteString key) {
    return new ObjectLocator(pool, namespace, key, NO_HASH);
  }

  public static ObjectLocator decode(Decoder in) {
    Decoder.Envelope envelope = in.begin("object locator", 6);
    long pool = in.u64();
    in.skip(Integer.BYTES);
    ByteString key = in.byteString();
    ByteString namespace = envelope.version() >= 5 ? in.byteString() : ByteString.EMPTY;
    long hash = envelope.version() >= 6 ? in.u64() : NO_HASH;
    in.end(envelope);
    return new ObjectLocator(pool, namespace, key, hash);
  }

  public void encode(Encoder out) {
    int mark = out.begin(6, hash == NO_HASH ? 3 : 6);
    out.u64(pool).u32(-1).byteString(key).byteString(namespace).u64(hash).end(mark);
  }
}
