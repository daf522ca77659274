package io.lazuli.bluestore.fsck;

import io.lazuli.bluestore.fsck.FsckReport.Finding;
import java.util.ArrayList;
import java.util.List;

/** Collects faults, keeping the text of only the first ones. */
final class Findings {
  private final List<Finding> first = new ArrayList<>();
  private long mendable;
  private long total;

  void add(String description, boolean isMendable) {
    total++;
    mendable += isMendable ? 1 : 0;
    if (first.size() < FsckReport.MAX_FINDINGS) {
      first.add(new Finding(description, isMendable));
    }
  }

  FsckReport report(Census census, long verifiedBytes, boolean repaired) {
    long mended = repaired ? mendable : 0;
    return new FsckReport(
        census.objects,
        census.recordBytes,
        verifiedBytes,
        List.copyOf(first),
        List.copyOf(census.undecodable),
        mended,
        total - mended);
  }
}
