/**
 * The threads that run PGs in production. Each shard is a Netty event loop that also serves
 * sockets, so a request whose connection and PG share a loop never changes threads before the
 * store.
 */
package io.lazuli.osd.loop;
