/**
 * What the copies of a PG say to each other, and the links that make it arrive once and in order
 * over connections that may drop anything.
 */
package io.lazuli.osd.peer;
