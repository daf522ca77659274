/** Shares the process's one memory setting among its caches, by demand. */
package io.lazuli.bluestore.balance;
