/** From the banner to an identified peer, on both sides. No sockets: frames come in and go out. */
package io.lazuli.protocol.handshake;
