/** Who takes part in a cluster, and where they are reached. */
package io.lazuli.protocol.entity;
