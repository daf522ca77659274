/**
 * Placement as pure functions: an object's name to a placement group ({@link
 * io.lazuli.crush.PgHashing}), and a placement group to devices ({@link
 * io.lazuli.crush.CrushMap#select}). Nothing here does I/O or keeps state between calls.
 */
package io.lazuli.crush;
