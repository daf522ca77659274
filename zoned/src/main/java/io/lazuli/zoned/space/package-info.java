/** Hands zones to metadata and to object data, and appends to them in order. */
package io.lazuli.zoned.space;
