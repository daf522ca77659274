/** The commands that make, start and stop clusters: {@code up}, {@code down} and {@code host}. */
package io.lazuli.tools.cluster;
