package io.lazuli.monitor.command;

import io.lazuli.monitor.state.Roster;
import java.util.List;

/** Changes who votes among the monitors. */
@FunctionalInterface
public interface Membership {
  /** Returns once new members have caught up; false, with nothing changed, if they do not. */
  boolean changeTo(List<Roster.Member> members);
}
