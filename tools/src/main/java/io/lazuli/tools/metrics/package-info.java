/** Each daemon's own {@code /metrics}, and what the cluster's share with them. */
package io.lazuli.tools.metrics;
