/**
 * The messages that clients exchange with Ceph's manager. There is no manager: each monitor names
 * itself as one, on a port of its own.
 */
package io.lazuli.protocol.manager;
