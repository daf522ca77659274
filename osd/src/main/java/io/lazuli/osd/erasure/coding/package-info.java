/**
 * Reed-Solomon coding over GF(2^8): pure arithmetic on buffers, with no knowledge of objects or
 * placement groups. {@link io.lazuli.osd.erasure.coding.ReedSolomon} is the entry point. Its inner
 * loops run on Intel ISA-L where that is installed and in Java elsewhere, with identical bytes.
 */
package io.lazuli.osd.erasure.coding;
