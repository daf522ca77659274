/**
 * The way in for clients' requests: a session for each connection, which bounds what the client has
 * in flight, keeps its map current, and lets through only what it is entitled to.
 */
package io.lazuli.osd.clients;
