/** Advisory locks on objects, compatible with Ceph's {@code lock} class. */
package io.lazuli.rados.lock;
