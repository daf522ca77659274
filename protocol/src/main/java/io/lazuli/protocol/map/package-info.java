/**
 * The cluster maps: {@link io.lazuli.protocol.map.MonMap} lists the monitors, and {@link
 * io.lazuli.protocol.map.OsdMap} holds the OSDs, the pools and the one placement function. All
 * values are immutable and safe to share between threads.
 */
package io.lazuli.protocol.map;
