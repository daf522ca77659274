/** Block devices and files on Linux: O_DIRECT and the kernel's asynchronous I/O, through JNA. */
package io.lazuli.device.linux;
