package io.lazuli.tools.load;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lazuli.tools.client.Format;
import io.lazuli.tools.client.Printer;
import io.lazuli.tools.client.Times;
import java.time.Instant;
import java.util.IntSummaryStatistics;
import java.util.Locale;
import org.HdrHistogram.Histogram;

/** A benchmark's output, under the names that stock {@code rados bench} uses, with percentiles. */
public final class LoadReport {
  private static final double MIB = 1 << 20;
  private static final String[] PERCENTILES = {"50", "90", "99", "99.9", "99.99"};

  private final Printer out;
  private final Format format;
  private final int blockBytes;
  private final boolean showTime;
  private final ObjectNode json = Format.object();
  private final ArrayNode seconds = json.putArray("datas");
  private final IntSummaryStatistics rates = new IntSummaryStatistics();
  private long finished;

  public LoadReport(Printer out, Format format, int blockBytes, boolean showTime) {
    this.out = out;
    this.format = format;
    this.blockBytes = blockBytes;
    this.showTime = showTime;
  }

  /** Reports the second that has just passed. */
  public void second(ClosedLoop.Span span) {
    Histogram latencies = span.latencies();
    int rate = (int) (latencies.getTotalCount() / span.seconds());
    double bandwidth = rate * (blockBytes / MIB);
    double median = latencies.getValueAtPercentile(50) / 1e6;
    double tail = latencies.getValueAtPercentile(99) / 1e6;
    rates.accept(rate);
    finished += latencies.getTotalCount();
    if (format.isJson()) {
      seconds
          .addObject()
          .put("sec", rates.getCount())
          .put("finished", finished)
          .put("cur_bw", bandwidth)
          .put("p50_latency", median)
          .put("p99_latency", tail);
      return;
    }
    if (rates.getCount() == 1) {
      line("  sec  finished      IOPS  cur MB/s  p50 lat(s)  p99 lat(s)");
    }
    line(
        String.format(
            Locale.ROOT,
            "%5d%10d%10d%10.2f%12.6f%12.6f",
            rates.getCount(),
            finished,
            rate,
            bandwidth,
            median,
            tail));
    out.flush();
  }

  /** Reports the whole run; {@code kind} is {@code read} or {@code write}. */
  public void summarize(ClosedLoop.Span run, String kind, long objectBytes, int depth) {
    Histogram latencies = run.latencies();
    double rate = latencies.getTotalCount() / run.seconds();
    String capitalized = Character.toUpperCase(kind.charAt(0)) + kind.substring(1);
    figure("Total time run", "total_time_run", run.seconds());
    count("Total " + kind + "s made", "total_" + kind + "s_made", latencies.getTotalCount());
    count(capitalized + " size", kind + "_size", blockBytes);
    count("Object size", "object_size", objectBytes);
    count("Concurrent IOs", "concurrent_ios", depth);
    figure("Bandwidth (MB/sec)", "bandwidth", rate * blockBytes / MIB);
    count("Average IOPS", "average_iops", (long) rate);
    count("Max IOPS", "max_iops", rates.getCount() == 0 ? (long) rate : rates.getMax());
    count("Min IOPS", "min_iops", rates.getCount() == 0 ? (long) rate : rates.getMin());
    figure("Average Latency(s)", "average_latency", latencies.getMean() / 1e6);
    figure("Stddev Latency(s)", "stddev_latency", latencies.getStdDeviation() / 1e6);
    figure("Max latency(s)", "max_latency", latencies.getMaxValue() / 1e6);
    figure("Min latency(s)", "min_latency", latencies.getMinValue() / 1e6);
    for (String percentile : PERCENTILES) {
      double value = latencies.getValueAtPercentile(Double.parseDouble(percentile)) / 1e6;
      figure(
          "p" + percentile + " latency(s)", "p" + percentile.replace('.', '_') + "_latency", value);
    }
    if (format.isJson()) {
      out.json(json, format);
    }
    out.flush();
  }

  private void count(String label, String key, long value) {
    json.put(key, value);
    line(String.format(Locale.ROOT, "%-24s%d", label + ":", value));
  }

  private void figure(String label, String key, double value) {
    json.put(key, value);
    line(String.format(Locale.ROOT, "%-24s%.6f", label + ":", value));
  }

  private void line(String text) {
    if (!format.isJson()) {
      out.line(showTime ? Times.stamp(Instant.now()) + " " + text : text);
    }
  }
}
