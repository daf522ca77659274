/** Where file contents go: a plain device, zones, or memory until the store has started. */
package io.lazuli.bluefs.volume;
