package io.lazuli.osd.commands;

import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;

/** What this process has used since it started, and the heap that it uses now. */
public record ProcessUsage(double cpuSeconds, double gcSeconds, long heapBytes) {
  public static ProcessUsage now() {
    Duration cpu = ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO);
    long gcMillis =
        ManagementFactory.getGarbageCollectorMXBeans().stream()
            .mapToLong(GarbageCollectorMXBean::getCollectionTime)
            .sum();
    Runtime runtime = Runtime.getRuntime();
    return new ProcessUsage(
        cpu.toMillis() / 1e3, gcMillis / 1e3, runtime.totalMemory() - runtime.freeMemory());
  }

  Map<String, Object> fields() {
    return new TreeMap<>(
        Map.of("cpu_seconds", cpuSeconds, "gc_seconds", gcSeconds, "heap_bytes", heapBytes));
  }
}
