/** {@code lazuli rbd}, in the words of the stock {@code rbd} command, and {@code lazuli nbd}. */
package io.lazuli.tools.rbd;
