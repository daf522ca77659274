/** Commands about the cluster as a whole: status, health, space, the monitors and the log. */
package io.lazuli.monitor.command.cluster;
