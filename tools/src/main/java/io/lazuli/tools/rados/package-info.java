/** {@code lazuli rados}: objects and pools, in the words of the stock {@code rados} command. */
package io.lazuli.tools.rados;
