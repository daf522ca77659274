/** The structures that cephx seals and exchanges, for the parent package alone. */
package io.lazuli.protocol.cephx.ticket;
