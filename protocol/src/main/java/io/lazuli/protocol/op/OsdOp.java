package io.lazuli.protocol.op;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;

/**
 * One step of a request.
 *
 * @param flags see {@link OpFlags}
 * @param input owned by the request that holds this step; read it without moving its indexes
 */
public record OsdOp(OpCode code, int flags, OpArguments arguments, ByteBuf input) {
  /** What the input of one step may take of the heap. Data to be written is never put there. */
  public static final int MAX_DECODED_BYTES = 16 << 20;

  static final int ENCODED_BYTES = 38;
  static final int INPUT_LENGTH_OFFSET = 34;

  public static OsdOp of(OpCode code) {
    return of(code, OpArguments.NONE);
  }

  public static OsdOp of(OpCode code, OpArguments arguments) {
    return of(code, arguments, Unpooled.EMPTY_BUFFER);
  }

  public static OsdOp of(OpCode code, OpArguments arguments, ByteBuf input) {
    return new OsdOp(code, 0, arguments, input);
  }

  public OsdOp withFlags(int newFlags) {
    return new OsdOp(code, newFlags, arguments, input);
  }

  public boolean has(int flag) {
    return (flags & flag) != 0;
  }

  /** A fresh reader of the input. */
  public Decoder inputDecoder() {
    return new Decoder(input.duplicate(), code.name()).withHeapLimit(MAX_DECODED_BYTES);
  }

  /** The input is a view of {@code data}, not yet retained. */
  static OsdOp decode(Decoder in, Decoder data) {
    OpCode code = OpCode.ofCode(in.u16());
    int flags = in.u32();
    OpArguments arguments = new OpArguments(in.u64(), in.u64(), in.u64(), in.u32());
    int inputLength = in.u32();
    return new OsdOp(
        code, flags, arguments, inputLength == 0 ? Unpooled.EMPTY_BUFFER : data.slice(inputLength));
  }

  void encode(Encoder out) {
    out.u16(code.code()).u32(flags);
    out.u64(arguments.first()).u64(arguments.second()).u64(arguments.third()).u32(arguments.last());
    out.u32(input.readableBytes());
  }
}
