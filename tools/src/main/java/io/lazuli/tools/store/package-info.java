/** Commands that work on the device of a stopped OSD: {@code lazuli fsck} and {@code objects}. */
package io.lazuli.tools.store;
