/**
 * A PG's log: the recent writes in order. Peering compares logs to find what a copy lacks, and a
 * resent request is answered from its entry.
 */
package io.lazuli.osd.log;
