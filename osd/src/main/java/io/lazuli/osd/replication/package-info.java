/** The back end of replicated pools: every member stores the whole object. */
package io.lazuli.osd.replication;
