package io.lazuli.monitor.health;

import io.lazuli.monitor.health.Findings.Trouble;
import io.lazuli.monitor.health.HealthCheck.Severity;
import io.lazuli.monitor.live.ClusterView;
import io.lazuli.monitor.state.ClusterLog;
import io.lazuli.monitor.state.Draft;
import io.lazuli.monitor.state.Roster;
import io.lazuli.protocol.mon.LogEntry;
import java.util.Comparator;
import java.util.List;
import java.util.Set;

/** The checks that fail now, by code. */
public record Health(List<HealthCheck> checks) {
  public static Health of(ClusterView view) {
    Findings findings = new Findings();
    checkMonitors(view, findings);
    OsdChecks.run(view, findings);
    DataChecks.run(view, findings);
    return new Health(findings.checks());
  }

  public Severity status() {
    return checks.stream()
        .map(HealthCheck::severity)
        .max(Comparator.naturalOrder())
        .orElse(Severity.HEALTH_OK);
  }

  /** Logs which checks have begun or ceased to fail. */
  public void logChangesSince(Health before, Draft draft) {
    for (HealthCheck check : checks) {
      if (!before.has(check.code())) {
        LogEntry.Level level =
            check.severity() == Severity.HEALTH_ERR ? LogEntry.Level.ERROR : LogEntry.Level.WARN;
        draft.log(
            level,
            ClusterLog.CLUSTER_CHANNEL,
            "Health check failed: " + check.summary() + " (" + check.code() + ")");
      }
    }
    before.checks.stream()
        .filter(check -> !has(check.code()))
        .forEach(
            check ->
                draft.info(
                    "Health check cleared: " + check.code() + " (was: " + check.summary() + ")"));
    if (checks.isEmpty() && !before.checks.isEmpty()) {
      draft.info("Cluster is now healthy");
    }
  }

  private boolean has(String code) {
    return checks.stream().anyMatch(check -> check.code().equals(code));
  }

  private static void checkMonitors(ClusterView view, Findings findings) {
    Roster roster = view.state().roster();
    Set<String> quorum = view.quorum().members();
    findings.report(
        Trouble.warning(
            "MON_DOWN",
            "%d/" + roster.members().size() + " mons down, quorum " + String.join(",", quorum),
            "Start the monitor again. If its disk is gone, run 'ceph mon rm NAME' and add a new one."),
        roster.members().stream().filter(member -> !quorum.contains(member.name())),
        member ->
            "mon." + member.name() + " addr " + member.address() + " is down (out of quorum)");
  }
}
