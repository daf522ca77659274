/** The parts of a pool's definition: flags, erasure profile, snapshots and quota. */
package io.lazuli.protocol.map.pool;
