/** What a message is, and how a module defines its own. */
package io.lazuli.protocol.message;
