# Prometheus alert rules for Lazuli. Name this file under rule_files in prometheus.yml.
groups:
  - name: lazuli
    rules:
      - alert: LazuliMetricsAbsent
        expr: absent(ceph_health_status)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "No monitor delivers metrics"
          description: "The monitors are down or have no quorum. Run 'ceph tell mon.NAME mon_status'."
      - alert: LazuliHealthError
        expr: ceph_health_detail{severity="HEALTH_ERR"} == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The health check {{ $labels.name }} fails"
          description: "Run 'ceph health detail', which says what to do."
      - alert: LazuliHealthWarning
        expr: ceph_health_detail{severity="HEALTH_WARN"} == 1
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "The health check {{ $labels.name }} has warned for half an hour"
          description: "Run 'ceph health detail', which says what to do."
      - alert: LazuliMonitorDown
        expr: ceph_mon_quorum_status == 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.ceph_daemon }} is out of the quorum"
          description: "Start it again. If its disk is gone, remove it and add a new one."
      - alert: LazuliOsdDown
        expr: ceph_osd_up == 0 and ceph_osd_in == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.ceph_daemon }} is down"
          description: "Its log says why. If its disk has failed, replace the disk."
      - alert: LazuliPgsInactive
        expr: ceph_pg_total - ceph_pg_active > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value }} PGs of pool {{ $labels.pool_id }} serve no client"
          description: "'ceph health detail' names the OSDs that they wait for."
      - alert: LazuliRecoveryStalled
        expr: ceph_num_objects_degraded > 0 and delta(ceph_num_objects_degraded[15m]) >= 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "Missing copies are not being made"
          description: "Look for OSDs that are down but in, full OSDs, and the flags norecover and nobackfill."
      - alert: LazuliOsdNearFull
        expr: ceph_osd_stat_bytes_used / ceph_osd_stat_bytes > 0.85
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.ceph_daemon }} is over 85% full"
          description: "Delete data or add OSDs."
      - alert: LazuliFillingUp
        expr: predict_linear(ceph_cluster_total_used_bytes[1d], 7 * 86400) > ceph_cluster_total_bytes
        for: 6h
        labels: {severity: warning}
        annotations:
          summary: "At this rate the cluster is full within a week"
          description: "Delete data or add OSDs."
      - alert: LazuliSlowWrites
        expr: histogram_quantile(0.99, rate(ceph_osd_op_w_latency_bucket[5m])) > 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "One write in a hundred takes over a second at {{ $labels.ceph_daemon }}"
          description: "Its log names the stage at which slow requests wait. Check its disk and its peers'."
      - alert: LazuliGatewayErrors
        expr: rate(ceph_rgw_failed_req[5m]) > 0.05 * rate(ceph_rgw_req[5m])
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Over 5% of the requests to {{ $labels.ceph_daemon }} fail"
          description: "Check the cluster's health, then the gateway's log."
