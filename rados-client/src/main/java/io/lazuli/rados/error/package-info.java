/** How requests fail: one exception family, carrying the errno that Ceph would give. */
package io.lazuli.rados.error;
