/** Connections that an OSD dials to other OSDs, kept in step with the map. */
package io.lazuli.osd.links;
