/** The two promises of an active primary: writes reach every member, and reads are current. */
package io.lazuli.osd.primary;
