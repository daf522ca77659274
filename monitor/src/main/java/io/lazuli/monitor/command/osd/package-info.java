/** Commands for OSDs, CRUSH, PGs, the balancer and the blocklist. */
package io.lazuli.monitor.command.osd;
