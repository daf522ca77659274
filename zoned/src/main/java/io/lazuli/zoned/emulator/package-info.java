/** A strict zoned device, kept in a file or on any other plain device. */
package io.lazuli.zoned.emulator;
