/** Copy-from: reading another object, wherever it lives, with ordinary read requests. */
package io.lazuli.osd.ops.copy;
