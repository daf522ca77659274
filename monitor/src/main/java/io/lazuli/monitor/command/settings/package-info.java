/** Commands for keys, joining hosts, central settings and users' stored values. */
package io.lazuli.monitor.command.settings;
