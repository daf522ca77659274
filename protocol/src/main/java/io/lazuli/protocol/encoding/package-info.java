/** Ceph's little-endian encoding on Netty buffers, and the error numbers that travel in it. */
package io.lazuli.protocol.encoding;
