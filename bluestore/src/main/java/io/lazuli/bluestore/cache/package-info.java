/** The engine's memory: the budget, and the lock stripes with their scan-resistant caches. */
package io.lazuli.bluestore.cache;
