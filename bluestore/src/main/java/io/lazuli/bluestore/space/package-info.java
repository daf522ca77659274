/**
 * Where data goes and when its space returns: the space policy, the free list and the reclaimer.
 */
package io.lazuli.bluestore.space;
