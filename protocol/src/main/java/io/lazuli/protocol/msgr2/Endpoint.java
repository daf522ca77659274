package io.lazuli.protocol.msgr2;

import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.ProtocolSettings;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.handshake.Modes;
import io.lazuli.protocol.messenger.MemoryQueue;
import io.netty.buffer.ByteBufAllocator;

/**
 * What the connections of one messenger share.
 *
 * @param peerBudget for other OSDs' messages, which must never wait for clients'
 */
record Endpoint(
    EntityId self,
    Limits limits,
    Modes modes,
    ByteBufAllocator allocator,
    MemoryQueue clientBudget,
    MemoryQueue peerBudget,
    Roster roster) {
  static Endpoint of(Config config, EntityId self, ByteBufAllocator allocator) {
    Limits limits = Limits.of(config);
    return new Endpoint(
        self,
        limits,
        Modes.of(config),
        allocator,
        new MemoryQueue(config.get(ProtocolSettings.MS_RECEIVE_BUDGET)),
        new MemoryQueue(config.get(ProtocolSettings.MS_RECEIVE_BUDGET)),
        new Roster(limits));
  }
}
