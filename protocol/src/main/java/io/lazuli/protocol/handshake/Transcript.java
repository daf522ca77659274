package io.lazuli.protocol.handshake;

import io.lazuli.protocol.encoding.ByteString;

/** Every byte that went each way in the clear. Signing it shows that nobody changed one. */
public record Transcript(ByteString received, ByteString sent) {}
