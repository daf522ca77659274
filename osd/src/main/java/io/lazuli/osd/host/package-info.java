/**
 * The contract between a shard of PGs and the process around it. The PGs reach clock, network,
 * store, maps and monitors only through it, so they run unchanged in a simulation.
 */
package io.lazuli.osd.host;
