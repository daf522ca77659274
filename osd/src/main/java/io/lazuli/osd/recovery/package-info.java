/**
 * Bringing copies up to date after peering: by the log where it reaches, by comparing all objects
 * where it does not, and from a good copy where a checksum fails.
 */
package io.lazuli.osd.recovery;
