/** The commands of {@code ceph tell osd.N} and {@code ceph pg PGID}. */
package io.lazuli.osd.commands;
