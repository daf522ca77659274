package io.lazuli.device;

/**
 * What a device was found to be when it was opened.
 *
 * @param name how messages refer to the device; usually its path
 * @param sizeBytes a whole number of blocks
 */
public record DeviceInfo(
    String name, long sizeBytes, boolean rotational, boolean discardSupported) {}
