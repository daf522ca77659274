/**
 * Ceph's encoding of OSD maps: written for stock clients, and read when the Java client talks to a
 * real Ceph cluster.
 */
package io.lazuli.protocol.map.ceph;
