/**
 * The storage interface of an OSD: {@link io.lazuli.bluestore.ObjectStore}, its transactions and
 * its identifiers. The engine behind it is assembled in {@code engine}.
 */
package io.lazuli.bluestore;
