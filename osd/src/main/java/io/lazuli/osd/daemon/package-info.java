/**
 * The OSD as a process. {@link io.lazuli.osd.daemon.Osd} formats a device, or starts the parts on
 * one. Shards do the work; one control thread takes in maps, pings peers and talks to the monitors.
 */
package io.lazuli.osd.daemon;
