package io.lazuli.bluestore.commit;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.cache.UnsettledWrite;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.bluestore.metadata.Block;
import io.lazuli.device.Extent;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;

/** The stored promise of one commit group's deferred writes: whole blocks and their addresses. */
public final class DeferredRecord {
  private static final int VERSION = 1;

  private DeferredRecord() {}

  static Bytes encode(List<UnsettledWrite> writes) {
    Encoder out = new Encoder(writes.size() * (Block.BYTES + 16)).u8(VERSION);
    for (UnsettledWrite write : writes) {
      out.u32(write.hash()).varint(write.place().offset() >> Block.SHIFT);
      out.bytes(ByteBufUtil.getBytes(write.data()));
    }
    return Bytes.wrap(out.finish());
  }

  public static List<UnsettledWrite> decode(Bytes value) {
    Decoder in = new Decoder("a deferred write", value.array()).version(VERSION);
    List<UnsettledWrite> writes = new ArrayList<>();
    while (in.remaining() > 0) {
      int hash = in.u32();
      long block = in.varint();
      byte[] data = in.bytes();
      if (block >>> (62 - Block.SHIFT) != 0 || data.length == 0 || data.length % Block.BYTES != 0) {
        throw in.damaged("it is not whole blocks at a valid address");
      }
      Extent place = new Extent(block << Block.SHIFT, data.length);
      writes.add(new UnsettledWrite(hash, place, Unpooled.wrappedBuffer(data)));
    }
    return writes;
  }
}
