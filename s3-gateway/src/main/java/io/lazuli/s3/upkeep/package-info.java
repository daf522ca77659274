/**
 * What gateways do unasked: freeing unused space and applying lifecycle rules. Any number may do so
 * at once.
 */
package io.lazuli.s3.upkeep;
