package io.lazuli.monitor.leader;

import io.lazuli.monitor.live.ServiceRegistry;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;

/** Tells the leader that a registered client is still connected. */
public record ServiceRenewal(ServiceRegistry.Daemon daemon) implements Message {
  static final MessageType<ServiceRenewal> TYPE =
      MessageType.of(0x4081, "service_renewal", got -> read(got.front()));

  @Override
  public MessageType<?> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    daemon
        .address()
        .encode(out.string(daemon.service()).string(daemon.name()).u64(daemon.globalId()));
    out.time(daemon.started())
        .map(daemon.metadata(), Encoder::string, Encoder::string)
        .map(daemon.status(), Encoder::string, Encoder::string);
  }

  private static ServiceRenewal read(Decoder in) {
    return new ServiceRenewal(
        new ServiceRegistry.Daemon(
            in.string(),
            in.string(),
            in.u64(),
            EntityAddress.decode(in),
            in.time(),
            in.map(Decoder::string, Decoder::string),
            in.map(Decoder::string, Decoder::string)));
  }
}
