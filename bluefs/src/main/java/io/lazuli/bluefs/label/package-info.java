/** The label by which a device says whose it is, its copies, and the check for foreign data. */
package io.lazuli.bluefs.label;
