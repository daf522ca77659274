/** Variable-length integers and byte strings, from which every stored record is built. */
package io.lazuli.bluestore.codec;
