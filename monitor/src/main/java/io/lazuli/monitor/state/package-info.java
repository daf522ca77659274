/**
 * What the monitors agree on. A {@link io.lazuli.monitor.state.ClusterState} is immutable; the
 * leader drafts a {@link io.lazuli.monitor.state.Change}, and every monitor applies it.
 */
package io.lazuli.monitor.state;
