/** Real ZNS and host-managed SMR devices, through the kernel's zone ioctls. */
package io.lazuli.zoned.linux;
