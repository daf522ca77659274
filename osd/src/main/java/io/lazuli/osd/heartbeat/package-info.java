/**
 * Failure detection: which peers an OSD pings, when it gives one up, and whether its own device
 * still answers. The decisions take the time as an argument and do no I/O.
 */
package io.lazuli.osd.heartbeat;
