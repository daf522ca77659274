/** Capabilities in Ceph's language: what a key may do at the monitors and at the OSDs. */
package io.lazuli.protocol.caps;
