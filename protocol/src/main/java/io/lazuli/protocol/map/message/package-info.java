/** The messages that carry cluster maps. */
package io.lazuli.protocol.map.message;
