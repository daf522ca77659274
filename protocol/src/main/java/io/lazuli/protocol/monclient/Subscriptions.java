package io.lazuli.protocol.monclient;

import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.mon.Subscribe;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** What has been subscribed to, kept so that a new session goes on where the last one stopped. */
final class Subscriptions {
  private final Map<String, Subscribe.Interest> interests = new LinkedHashMap<>();
  private final String hostName = Config.shortHostName();

  /** Returns the message to send, unless the monitor has been asked just this already. */
  Optional<Subscribe> add(String what, Subscribe.Interest interest) {
    boolean isNew = !interest.equals(interests.put(what, interest));
    return isNew ? Optional.of(new Subscribe(Map.of(what, interest), hostName)) : Optional.empty();
  }

  void delivered(String what, long version) {
    Subscribe.Interest interest = interests.get(what);
    if (interest == null || version < interest.start()) {
      return;
    }
    if (interest.once()) {
      interests.remove(what);
    } else {
      interests.put(what, new Subscribe.Interest(version + 1, false));
    }
  }

  void remove(String what) {
    interests.remove(what);
  }

  Subscribe all() {
    return new Subscribe(new LinkedHashMap<>(interests), hostName);
  }
}
