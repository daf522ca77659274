/** Keeps requests in flight for a benchmark, and reports their rate and latency. */
package io.lazuli.tools.load;
