package io.lazuli.monitor.leader;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import java.util.List;

/**
 * The leader's messages for the sender of a {@link Request}.
 *
 * @param stateVersion a monitor passes them on only once it has this state, so that a client who
 *     asks again sees its own change
 */
public record Answer(long stateVersion, List<Message> messages) {
  private static final int VERSION = 1;

  static Answer fromBytes(byte[] bytes) {
    return Decoder.of(bytes, "leader's answer")
        .versioned(
            "leader's answer",
            VERSION,
            (in, version) -> new Answer(in.u64(), in.list(ForwardedMessages::decode)));
  }

  byte[] toBytes() {
    return Encoder.toBytes(
        out ->
            out.versioned(
                VERSION,
                VERSION,
                body -> body.u64(stateVersion).list(messages, ForwardedMessages::encode)));
  }
}
