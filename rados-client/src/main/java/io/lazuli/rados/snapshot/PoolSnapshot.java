package io.lazuli.rados.snapshot;

import java.time.Instant;

/** A named snapshot of a whole pool. */
public record PoolSnapshot(long id, String name, Instant created) {}
