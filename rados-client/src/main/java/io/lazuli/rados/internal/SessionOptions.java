package io.lazuli.rados.internal;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The values that {@code RadosOptions} collected. */
public record SessionOptions(
    @Nullable Path configFile,
    String user,
    Map<String, String> settings,
    Duration connectTimeout,
    boolean waitForMonitors,
    Duration requestTimeout,
    int maxRequests,
    long maxBytes) {}
