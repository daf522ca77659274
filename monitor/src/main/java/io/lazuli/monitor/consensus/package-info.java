/** Replication of the state by Apache Ratis. Nothing outside this package knows Ratis. */
package io.lazuli.monitor.consensus;
