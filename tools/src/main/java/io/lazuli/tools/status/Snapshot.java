package io.lazuli.tools.status;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Instant;
import java.util.SortedMap;

/**
 * The JSON answers of the commands that describe a cluster, at one moment.
 *
 * @param perf {@code perf dump} of each OSD that answered in time
 */
record Snapshot(
    Instant time,
    JsonNode status,
    JsonNode health,
    JsonNode df,
    JsonNode poolActivity,
    JsonNode tree,
    JsonNode osdMap,
    JsonNode monitors,
    SortedMap<Integer, JsonNode> perf) {}
