/**
 * What the leader knows but does not store. OSDs and services repeat it every few seconds, so a new
 * leader soon knows it too. Used on the leader's thread only.
 */
package io.lazuli.monitor.live;
