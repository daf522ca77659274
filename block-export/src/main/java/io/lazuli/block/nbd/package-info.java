/** Serves images by the NBD protocol: the fixed newstyle handshake, then requests. */
package io.lazuli.block.nbd;
