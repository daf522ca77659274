package io.lazuli.monitor.state;

import io.lazuli.protocol.auth.Credentials;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.map.MonMap;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.mon.LogEntry;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.UUID;

/**
 * Everything that the monitors store.
 *
 * @param version how many changes made it; zero before the cluster is founded
 */
public record ClusterState(
    long version,
    Roster roster,
    MapHistory maps,
    Map<Table, SortedMap<String, ByteString>> tables,
    ClusterLog log) {
  private static final int VERSION = 1;

  public static ClusterState empty(UUID fsid) {
    return new ClusterState(
        0, Roster.EMPTY, MapHistory.startingAt(OsdMap.empty(fsid)), Map.of(), ClusterLog.EMPTY);
  }

  public boolean isFounded() {
    return version > 0;
  }

  public UUID fsid() {
    return osdMap().fsid();
  }

  /** The newest OSD map. */
  public OsdMap osdMap() {
    return maps.newest();
  }

  public MonMap monMap() {
    List<MonMap.Member> members =
        roster.members().stream().map(m -> new MonMap.Member(m.name(), m.address())).toList();
    return new MonMap(fsid(), roster.epoch(), roster.created(), roster.modified(), members);
  }

  /** The same instance for as long as the table does not change. */
  public SortedMap<String, ByteString> table(Table table) {
    return tables.getOrDefault(table, Collections.emptySortedMap());
  }

  public Optional<ByteString> row(Table table, String key) {
    return Optional.ofNullable(table(table).get(key));
  }

  /** A note's text; empty if it is not set. */
  public String note(Note note) {
    return row(Table.NOTES, note.name()).map(ByteString::text).orElse("");
  }

  public Optional<Credentials> credentials(EntityName name) {
    return row(Table.KEYS, name.toString()).map(ClusterState::decodeCredentials);
  }

  public List<Credentials> allCredentials() {
    return table(Table.KEYS).values().stream().map(ClusterState::decodeCredentials).toList();
  }

  /** What an OSD said of itself at its last boot. */
  public Map<String, String> osdMetadata(int osd) {
    return row(Table.OSD_METADATA, Integer.toString(osd))
        .map(
            bytes ->
                Decoder.of(bytes.array(), "OSD metadata").map(Decoder::string, Decoder::string))
        .orElse(Map.of());
  }

  /** The next state; this one if the change was drafted from another. */
  public ClusterState apply(Change change) {
    if (change.baseVersion() != version) {
      return this;
    }
    MapHistory history = change.increment().map(maps::with).orElse(maps).trimmedTo(change.trimTo());
    Map<Table, SortedMap<String, ByteString>> patched = new EnumMap<>(Table.class);
    patched.putAll(tables);
    change.rows().forEach((table, rows) -> patched.put(table, patch(table(table), rows)));
    return new ClusterState(
        version + 1, change.roster().orElse(roster), history, patched, log.with(change.log()));
  }

  public void encode(Encoder out) {
    int mark = out.begin(VERSION, VERSION);
    roster.encode(out.u64(version));
    maps.encode(out);
    out.map(
        tables,
        (o, table) -> table.encode(o),
        (o, rows) -> o.map(rows, Encoder::string, Encoder::byteString));
    out.u64(log.version()).list(log.entries(), (o, entry) -> entry.encode(o)).end(mark);
  }

  public static ClusterState decode(Decoder outer) {
    return outer.versioned(
        "monitor state",
        VERSION,
        (in, version) ->
            new ClusterState(
                in.u64(),
                Roster.decode(in),
                MapHistory.decode(in),
                in.map(Table::decode, ClusterState::decodeTable),
                new ClusterLog(in.u64(), in.list(LogEntry::decode))));
  }

  private static SortedMap<String, ByteString> decodeTable(Decoder in) {
    return Collections.unmodifiableSortedMap(
        new TreeMap<>(in.map(Decoder::string, Decoder::byteString)));
  }

  private static Credentials decodeCredentials(ByteString bytes) {
    return Credentials.decode(Decoder.of(bytes.array(), "credentials"));
  }

  private static SortedMap<String, ByteString> patch(
      SortedMap<String, ByteString> table, Map<String, Optional<ByteString>> rows) {
    SortedMap<String, ByteString> copy = new TreeMap<>(table);
    rows.forEach((key, value) -> copy.compute(key, (unused, old) -> value.orElse(null)));
    return Collections.unmodifiableSortedMap(copy);
  }

  /** The tables hold keys. */
  @Override
  public String toString() {
    return "state " + version;
  }
}
