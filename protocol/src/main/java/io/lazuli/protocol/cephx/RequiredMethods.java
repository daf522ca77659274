package io.lazuli.protocol.cephx;

import io.lazuli.protocol.auth.AuthMethod;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.ProtocolSettings;
import io.lazuli.protocol.entity.EntityType;
import java.util.List;

/** The methods that a daemon's settings demand of its peers. */
record RequiredMethods(List<AuthMethod> ofClients, List<AuthMethod> ofDaemons) {
  static RequiredMethods of(Config config) {
    return new RequiredMethods(
        config.get(ProtocolSettings.AUTH_SERVICE_REQUIRED),
        config.get(ProtocolSettings.AUTH_CLUSTER_REQUIRED));
  }

  List<AuthMethod> of(EntityType peerType) {
    return peerType == EntityType.CLIENT ? ofClients : ofDaemons;
  }
}
