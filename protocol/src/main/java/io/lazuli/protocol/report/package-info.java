/**
 * What OSDs and monitors tell each other. An OSD's requests have no replies: it sees their effect
 * in a later map, and repeats them every second or so until it does, since a monitor may fail with
 * a request in hand. All of them are idempotent.
 */
package io.lazuli.protocol.report;
