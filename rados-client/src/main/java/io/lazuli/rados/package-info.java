/**
 * The Java client for Lazuli and Ceph clusters. Start at {@link io.lazuli.rados.Rados}.
 *
 * <p>Everything here and in the sub-packages is a stable API, except {@code internal}.
 */
package io.lazuli.rados;
