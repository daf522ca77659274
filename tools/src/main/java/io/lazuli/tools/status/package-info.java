/**
 * The status page and the Prometheus metrics, served inside a monitor's process. Nothing is
 * gathered until somebody asks.
 */
package io.lazuli.tools.status;
