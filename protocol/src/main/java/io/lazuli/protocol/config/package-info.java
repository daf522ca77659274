/** Typed settings, and the files that hold them: ceph.conf and keyrings. */
package io.lazuli.protocol.config;
