/** Positions, ranges and pages of a pool's object listing. */
package io.lazuli.rados.listing;
