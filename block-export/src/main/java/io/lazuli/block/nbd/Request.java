package io.lazuli.block.nbd;

import io.netty.buffer.ByteBuf;

/** The header of a request. Its offset and length are as the client sent them. */
record Request(int flags, int type, long cookie, long offset, long length) {
  static final int BYTES = 28;

  /** Reads what follows the magic number. */
  static Request decode(ByteBuf in) {
    return new Request(
        in.readUnsignedShort(),
        in.readUnsignedShort(),
        in.readLong(),
        in.readLong(),
        in.readUnsignedInt());
  }

  boolean has(int flag) {
    return (flags & flag) != 0;
  }

  /** The buffer memory that serving it takes. */
  long payloadBytes() {
    return type == Nbd.CMD_READ || type == Nbd.CMD_WRITE ? length : 0;
  }
}
