/** Connections that carry messages, as their users see them. The msgr2 package implements them. */
package io.lazuli.protocol.messenger;
