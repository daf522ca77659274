package io.lazuli.monitor.health;

import java.util.List;

/**
 * One thing that is wrong.
 *
 * @param code Ceph's, such as "OSD_DOWN", where Ceph has the check
 * @param count how many things are affected
 * @param details a line for each of the first of them
 * @param advice what the operator should do
 */
public record HealthCheck(
    String code,
    Severity severity,
    String summary,
    long count,
    List<String> details,
    String advice) {
  static final int MAX_DETAILS = 50;

  /** The worst comes last. */
  public enum Severity {
    HEALTH_OK("OK"),
    HEALTH_WARN("WRN"),
    HEALTH_ERR("ERR");

    private final String tag;

    Severity(String tag) {
      this.tag = tag;
    }

    public String tag() {
      return tag;
    }
  }
}
