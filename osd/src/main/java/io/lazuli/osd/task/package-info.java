/**
 * The contract between a placement group, which orders and stores work, and the code that knows
 * what the work means. Everything here runs on the placement group's thread.
 */
package io.lazuli.osd.task;
