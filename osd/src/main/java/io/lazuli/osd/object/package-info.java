/**
 * What the OSD knows about one object and its clones, how that is read, and how a change to it is
 * described apart from the way a back end stores it.
 */
package io.lazuli.osd.object;
