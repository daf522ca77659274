/** The requests that clients make of monitors, and the answers, but for maps and commands. */
package io.lazuli.protocol.mon;
