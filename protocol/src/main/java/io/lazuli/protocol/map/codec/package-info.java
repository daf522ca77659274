/** Lazuli's own encoding of OSD maps, between its daemons and clients and on disk. */
package io.lazuli.protocol.map.codec;
