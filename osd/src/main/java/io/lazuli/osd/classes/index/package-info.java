/**
 * The class behind the S3 gateway's bucket indexes. Its contract is in {@code
 * io.lazuli.protocol.index}.
 */
package io.lazuli.osd.classes.index;
