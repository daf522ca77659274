package io.lazuli.tools.bench;

import io.lazuli.tools.load.ClosedLoop;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongFunction;
import org.HdrHistogram.Histogram;

/**
 * What a run of operations cost this process.
 *
 * @param cpu all its threads' time, the kernel's share included
 * @param writtenBytes what it sent to block devices, which leaves out files in memory
 */
public record Measurement(ClosedLoop.Span span, Duration cpu, long writtenBytes) {
  /** Runs so many operations, numbered from 0, with {@code depth} of them in flight. */
  public static Measurement of(long count, int depth, LongFunction<CompletableFuture<?>> operation)
      throws IOException {
    Duration cpuBefore = cpuTime();
    long writtenBefore = processFigure("io", "write_bytes:");
    ClosedLoop.Span span = new ClosedLoop(depth, count, operation).run(Duration.ofDays(1), s -> {});
    return new Measurement(
        span, cpuTime().minus(cpuBefore), processFigure("io", "write_bytes:") - writtenBefore);
  }

  public static long peakResidentBytes() throws IOException {
    return processFigure("status", "VmHWM:") << 10;
  }

  public double perSecond() {
    return span.latencies().getTotalCount() / span.seconds();
  }

  /** Returns the figures as one line. */
  public String describe(long bytesEach) {
    Histogram micros = span.latencies();
    long count = Math.max(1, micros.getTotalCount());
    return String.format(
        Locale.ROOT,
        "%7.0f op/s %7.1f MiB/s  CPU %6.1f us/op  written %7d B/op  p50 %.2f p99 %.2f p99.9 %.2f ms",
        perSecond(),
        perSecond() * bytesEach / (1 << 20),
        cpu.toNanos() / 1e3 / count,
        writtenBytes / count,
        micros.getValueAtPercentile(50) / 1e3,
        micros.getValueAtPercentile(99) / 1e3,
        micros.getValueAtPercentile(99.9) / 1e3);
  }

  private static Duration cpuTime() {
    return ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO);
  }

  /** Returns 0 where the kernel does not keep the figure. */
  private static long processFigure(String file, String label) throws IOException {
    Path path = Path.of("/proc/self", file);
    return !Files.exists(path)
        ? 0
        : Files.readAllLines(path).stream()
            .filter(line -> line.startsWith(label))
            .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
            .sum();
  }
}
