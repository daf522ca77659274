/** The checksums that clients send and ask for, and how those of parts make that of an object. */
package io.lazuli.s3.checksum;
