/** An OSD's devices: naming them, checking that they are free, finding them by label, wiping. */
package io.lazuli.tools.device;
