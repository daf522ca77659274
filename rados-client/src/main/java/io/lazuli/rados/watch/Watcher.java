package io.lazuli.rados.watch;

import java.time.Duration;

/** A watch as the OSD knows it. The address, {@code host:port/nonce}, suits the blocklist. */
public record Watcher(WatcherId id, String address, Duration timeout) {}
