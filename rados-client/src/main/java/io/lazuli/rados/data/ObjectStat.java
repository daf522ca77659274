package io.lazuli.rados.data;

import java.time.Instant;

/** An object's length in bytes and the time of its last change. */
public record ObjectStat(long size, Instant modified) {}
