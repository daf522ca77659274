/** A monitor's folder: who it is, its Raft storage, and the global ids that it has given out. */
package io.lazuli.monitor.store;
