/**
 * {@code lazuli ceph}. It knows no cluster command itself: it asks the daemon for their
 * descriptions, checks the words against those, and prints what the daemon answers.
 */
package io.lazuli.tools.ceph;
