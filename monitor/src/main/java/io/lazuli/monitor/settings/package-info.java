/** The monitors' settings, and the central ones that {@code ceph config} keeps for everybody. */
package io.lazuli.monitor.settings;
