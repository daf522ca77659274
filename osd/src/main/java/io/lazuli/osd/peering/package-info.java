/**
 * How a new primary learns all that the PG has acknowledged and brings every member to one log
 * before it serves.
 */
package io.lazuli.osd.peering;
