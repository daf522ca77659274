/** The contract of a block device, and the values and buffers that travel to and from one. */
package io.lazuli.device;
