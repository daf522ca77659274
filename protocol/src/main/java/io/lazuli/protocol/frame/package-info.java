/** The frames of msgr2.1, checksummed or encrypted. Knows nothing of what they mean. */
package io.lazuli.protocol.frame;
