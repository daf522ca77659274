package io.lazuli.osd.scrub;

import io.lazuli.bluestore.Bytes;
import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/** Condenses an object's data, given in order, into a few bytes that members can compare. */
interface DataDigest {
  void update(ByteBuf data);

  Bytes finish();

  /** CRC-32C, for copies that should be identical. */
  final class Checksum implements DataDigest {
    private final CRC32C crc = new CRC32C();

    @Override
    public void update(ByteBuf data) {
      for (ByteBuffer part : data.nioBuffers()) {
        crc.update(part);
      }
    }

    @Override
    public Bytes finish() {
      return Bytes.wrap(ByteBuffer.allocate(Integer.BYTES).putInt((int) crc.getValue()).array());
    }
  }
}
