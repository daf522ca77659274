/** The messenger on Netty: sockets, batching, back-pressure and the limits on peers. */
package io.lazuli.protocol.msgr2;
