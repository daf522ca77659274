package io.lazuli.monitor.consensus;

import java.util.Optional;
import java.util.Set;

/**
 * What one monitor knows of the others at one moment.
 *
 * @param term grows with every election
 * @param leader the leader's name, if there is one
 * @param isLeader whether this monitor leads, and has applied all that earlier leaders committed
 * @param members the monitors that the leader hears from, itself included; empty without a leader
 */
public record Quorum(
    String self, long term, Optional<String> leader, boolean isLeader, Set<String> members) {}
