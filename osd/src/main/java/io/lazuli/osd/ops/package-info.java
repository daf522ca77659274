/**
 * What a client's request means. A placement group orders requests and stores their outcome; {@link
 * io.lazuli.osd.ops.ObjectService} works the outcome out, synchronously and without side effects.
 */
package io.lazuli.osd.ops;
