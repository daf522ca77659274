package io.lazuli.protocol.manager;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;

/** The answer to a subscription to "mgrmap": where the manager is. */
public record ManagerMap(String name, EntityAddress address) implements Message {
  public static final String SUBSCRIPTION = "mgrmap";

  private static final int CODE = 0x704;
  public static final MessageType<ManagerMap> TYPE =
      MessageType.of(CODE, "mgr_map", got -> read(got.front()));

  /**
   * The oldest with a vector of addresses. Without its later fields, clients send plain commands.
   */
  private static final int VERSION = 6;

  private static final int EMPTY_LISTS = 4;

  @Override
  public MessageType<?> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    int mark = out.begin(VERSION, VERSION);
    address.encodeAsVector(out.u32(1));
    // No standbys, modules, services or available modules.
    out.u64(1).bool(true).string(name).zeros(EMPTY_LISTS * Integer.BYTES).end(mark);
  }

  private static ManagerMap read(Decoder outer) {
    return outer.versioned(
        "manager map",
        VERSION,
        (in, version) -> {
          in.skip(Integer.BYTES);
          EntityAddress address = EntityAddress.decodeMsgr2(in);
          in.skip(Long.BYTES + 1);
          return new ManagerMap(in.string(), address);
        });
  }
}
