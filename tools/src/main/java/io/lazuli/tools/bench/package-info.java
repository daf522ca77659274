/** {@code lazuli bench}: measurements of single layers, without a cluster. */
package io.lazuli.tools.bench;
