/**
 * A copy of a PG as a state machine. In each interval it has one role:
 *
 * <pre>
 *   primary:   Leader (peering) -> Leader with an ActivePrimary (recovering, serving)
 *   any other: Follower (waiting) -> activated as a member, or removed as a stray
 * </pre>
 *
 * A new interval ends the role, whatever it was doing, and starts the next from the stored copy.
 */
package io.lazuli.osd.pg;
