/** The contract between the messenger's handshake and the ways to authenticate. */
package io.lazuli.protocol.auth;
