/** The life of OSDs in the map: booting, failing, going out and filling up. */
package io.lazuli.monitor.osds;
