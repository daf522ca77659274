/** Keeping placement even and lawful: what a rule can reach, the balancer, and stale overrides. */
package io.lazuli.monitor.placement;
