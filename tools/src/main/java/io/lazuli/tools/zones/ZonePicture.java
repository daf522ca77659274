package io.lazuli.tools.zones;

import io.lazuli.bluestore.zoned.ZoneUse;
import io.lazuli.zoned.space.ZoneOwner;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Draws each zone as three characters: owner, live tenths and state. */
final class ZonePicture {
  private static final int ZONES_PER_LINE = 16;

  private final List<ZoneUse> zones;

  ZonePicture(List<ZoneUse> zones) {
    this.zones = zones;
  }

  List<String> lines() {
    List<String> lines = new ArrayList<>();
    String previous = "";
    for (int first = 0; first < zones.size(); first += ZONES_PER_LINE) {
      String row =
          zones.subList(first, Math.min(zones.size(), first + ZONES_PER_LINE)).stream()
              .map(ZonePicture::cell)
              .collect(Collectors.joining(" "))
              .stripTrailing();
      // A large disk has thousands of equal rows.
      if (!row.equals(previous) || first + ZONES_PER_LINE >= zones.size()) {
        lines.add(String.format(Locale.ROOT, "%7d  %s", first, row));
      } else if (!lines.get(lines.size() - 1).endsWith("ditto")) {
        lines.add("         ditto");
      }
      previous = row;
    }
    lines.add("");
    lines.addAll(legend());
    return lines;
  }

  private List<String> legend() {
    List<String> lines = new ArrayList<>();
    for (ZoneRole role : ZoneRole.values()) {
      List<ZoneUse> own = zones.stream().filter(use -> ZoneRole.of(use) == role).toList();
      long live = own.stream().mapToLong(ZoneUse::liveBytes).sum();
      if (!own.isEmpty()) {
        lines.add(
            String.format(
                Locale.ROOT,
                "%c  %-18s%7d zones%s",
                role.letter,
                role.word,
                own.size(),
                live == 0 ? "" : String.format(Locale.ROOT, "%12.1f MiB live", live / 1048576.0)));
      }
    }
    lines.add("0-9 live tenths, # all live; + being filled, ! read-only or offline");
    return lines;
  }

  private static String cell(ZoneUse use) {
    int tenths = livePercent(use) / 10;
    boolean counted = use.owner() == ZoneOwner.DATA || use.owner() == ZoneOwner.METADATA;
    String share = tenths == 10 ? "#" : Integer.toString(tenths);
    String state =
        switch (use.zone().state()) {
          case ACTIVE -> "+";
          case READ_ONLY, OFFLINE -> "!";
          case CONVENTIONAL, EMPTY, FULL -> " ";
        };
    return ZoneRole.of(use).letter + (counted ? share : " ") + state;
  }

  static int livePercent(ZoneUse use) {
    return (int) (100 * use.liveBytes() / Math.max(1, use.zone().capacityBytes()));
  }
}
