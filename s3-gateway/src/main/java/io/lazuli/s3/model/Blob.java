package io.lazuli.s3.model;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;

/**
 * Bytes in the data pool, cut into RADOS objects that are written once and never changed.
 *
 * @param id random, so that no two writers ever touch the same RADOS object
 */
public record Blob(long pool, String id, long size, int chunkBytes) {
  public long chunkCount() {
    return (size + chunkBytes - 1) / chunkBytes;
  }

  public String chunkName(long index) {
    return id + "." + index;
  }

  public Blob withSize(long bytes) {
    return new Blob(pool, id, bytes, chunkBytes);
  }

  public void encode(Encoder out) {
    out.u64(pool).string(id).u64(size).u32(chunkBytes);
  }

  public static Blob decode(Decoder in) {
    return new Blob(in.u64(), in.string(), in.u64(), in.u32());
  }
}
