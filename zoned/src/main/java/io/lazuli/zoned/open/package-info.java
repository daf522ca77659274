/** From a path to the right kind of device. */
package io.lazuli.zoned.open;
