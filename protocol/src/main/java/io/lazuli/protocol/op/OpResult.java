package io.lazuli.protocol.op;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;

/**
 * The outcome of one step.
 *
 * @param output owned by the reply that holds this result
 */
public record OpResult(OpCode code, int result, ByteBuf output) {
  public static OpResult of(OpCode code, int result) {
    return new OpResult(code, result, Unpooled.EMPTY_BUFFER);
  }
}
