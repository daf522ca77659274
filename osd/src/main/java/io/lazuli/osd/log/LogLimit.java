package io.lazuli.osd.log;

/**
 * How much of its log a copy keeps: the less of the two. The bytes matter only where entries are
 * unusually large, through long names or returned data.
 */
public record LogLimit(int entries, long bytes) {}
