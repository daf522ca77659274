/** Requests to OSDs, their replies, and the events of watches. */
package io.lazuli.protocol.op;
