/** The contract of a zoned device, and the description of its zones. */
package io.lazuli.zoned;
