/**
 * One OSD's copy of a PG as it is stored: its log, the objects that it lacks, how far it has been
 * backfilled, and what it knows of the PG's past.
 */
package io.lazuli.osd.copy;
