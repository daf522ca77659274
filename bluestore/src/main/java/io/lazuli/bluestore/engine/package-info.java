/** Assembles the engine's parts into an {@link io.lazuli.bluestore.ObjectStore}. */
package io.lazuli.bluestore.engine;
