package io.lazuli.tests.bench;

/** What is measured of a workload. For all but the rates, less is better. */
enum Metric {
  RATE("Operations/s"),
  FIRST_RATE("In the first run"),
  CPU_MICROS("OSD CPU µs/op"),
  P50_MILLIS("p50 ms"),
  P99_MILLIS("p99 ms"),
  P999_MILLIS("p99.9 ms"),
  WRITTEN_PER_BYTE("Device bytes written/byte"),
  READ_PER_BYTE("Device bytes read/byte"),
  RESIDENT_MIB("Largest OSD, MiB");

  final String title;

  Metric(String title) {
    this.title = title;
  }

  boolean meets(double ratio, double target) {
    return this == RATE ? ratio >= target : ratio <= target;
  }
}
