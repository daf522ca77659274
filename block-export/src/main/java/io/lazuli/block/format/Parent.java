package io.lazuli.block.format;

/** The snapshot that a clone reads where it has no object of its own. */
public record Parent(ImageRef image, long snapshot) {}
