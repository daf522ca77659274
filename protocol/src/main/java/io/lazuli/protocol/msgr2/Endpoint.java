package io.lazuli.protocol.msgr2;

import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.ProtocolSettings;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.handshake.Modes;
import io.netty.buffer.ByteBufAllocator;

/** What the connections of one messenger share. */
record Endpoint(
    EntityId self,
    Limits limits,
    Modes modes,
    ByteBufAllocator allocator,
    ReceiveBudget budget,
    Roster roster) {
  static Endpoint of(Config config, EntityId self, ByteBufAllocator allocator) {
    Limits limits = Limits.of(config);
    return new Endpoint(
        self,
        limits,
        Modes.of(config),
        allocator,
        new ReceiveBudget(config.get(ProtocolSettings.MS_RECEIVE_BUDGET)),
        new Roster(limits));
  }
}
