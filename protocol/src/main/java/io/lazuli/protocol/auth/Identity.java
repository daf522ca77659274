package io.lazuli.protocol.auth;

import io.lazuli.protocol.caps.Capabilities;
import io.lazuli.protocol.entity.EntityName;

/** Who a peer has proved to be. */
public record Identity(EntityName name, long globalId, Capabilities caps) {}
