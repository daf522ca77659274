package io.lazuli.bluestore.write;

import io.lazuli.bluestore.cache.Stripes;
import io.lazuli.bluestore.kv.QueuedView;
import io.lazuli.bluestore.metadata.Serials;
import io.lazuli.bluestore.space.SpacePolicy;

/** The parts of a mounted store that the write path works with. */
public record WriteContext(Stripes stripes, QueuedView view, SpacePolicy space, Serials serials) {}
