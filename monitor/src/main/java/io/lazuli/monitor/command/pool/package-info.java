/** Commands for pools, their application tags, and erasure profiles. */
package io.lazuli.monitor.command.pool;
