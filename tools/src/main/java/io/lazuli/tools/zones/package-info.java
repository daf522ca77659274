/** {@code lazuli zones}: the zone map of a stopped OSD. */
package io.lazuli.tools.zones;
