/** The settings of an OSD. */
package io.lazuli.osd.settings;
