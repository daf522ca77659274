/**
 * Block devices in RBD's format 2, which librbd and the kernel use too. Start at {@link
 * io.lazuli.block.image.Images}.
 */
package io.lazuli.block;
