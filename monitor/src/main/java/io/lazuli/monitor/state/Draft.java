package io.lazuli.monitor.state;

import io.lazuli.protocol.auth.Credentials;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdMapEditor;
import io.lazuli.protocol.map.OsdMapIncrement;
import io.lazuli.protocol.mon.LogEntry;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** A {@link Change} in the making. Dropping it changes nothing. Not thread-safe. */
public final class Draft {
  private final ClusterState base;
  private final String author;
  private final Instant now;
  private final OsdMapEditor map;
  private final Map<Table, Map<String, Optional<ByteString>>> rows = new EnumMap<>(Table.class);
  private final List<LogEntry> log = new ArrayList<>();
  private Optional<Roster> roster = Optional.empty();
  private Epoch trimTo = Epoch.ZERO;

  /** Starts a change by the monitor named {@code author}. */
  public Draft(ClusterState base, String author, Instant now) {
    this.base = base;
    this.author = author;
    this.now = now;
    this.map = base.osdMap().edit();
  }

  public ClusterState base() {
    return base;
  }

  public Instant now() {
    return now;
  }

  /** The next OSD map. */
  public OsdMapEditor map() {
    return map;
  }

  public void members(List<Roster.Member> members) {
    roster = Optional.of(base.roster().withMembers(members, now));
  }

  public void trimMapsTo(Epoch oldest) {
    trimTo = oldest;
  }

  public void put(Table table, String key, ByteString value) {
    set(table, key, Optional.of(value));
  }

  public void remove(Table table, String key) {
    set(table, key, Optional.empty());
  }

  public void note(Note note, String text) {
    set(Table.NOTES, note.name(), Optional.of(ByteString.of(text)).filter(it -> !it.isEmpty()));
  }

  public void putCredentials(Credentials credentials) {
    put(
        Table.KEYS,
        credentials.name().toString(),
        ByteString.wrap(Encoder.toBytes(credentials::encode)));
  }

  public void putOsdMetadata(int osd, Map<String, String> metadata) {
    byte[] bytes =
        Encoder.toBytes(out -> out.map(new TreeMap<>(metadata), Encoder::string, Encoder::string));
    put(Table.OSD_METADATA, Integer.toString(osd), ByteString.wrap(bytes));
  }

  public void info(String text) {
    log(LogEntry.Level.INFO, ClusterLog.CLUSTER_CHANNEL, text);
  }

  /** Adds a line in this monitor's name. */
  public void log(LogEntry.Level level, String channel, String text) {
    Roster members = roster.orElse(base.roster());
    EntityAddress address =
        members.member(author).map(Roster.Member::address).orElse(EntityAddress.NONE);
    EntityId rank = EntityId.mon(members.names().indexOf(author));
    long sequence = base.log().version() + log.size() + 1;
    log(new LogEntry(EntityName.mon(author), rank, address, now, sequence, level, channel, text));
  }

  /** Adds anybody's line, cut to length and without control characters. */
  public void log(LogEntry entry) {
    log.add(
        new LogEntry(
            entry.name(),
            entry.sender(),
            entry.address(),
            entry.time(),
            entry.sequence(),
            entry.level(),
            oneLine(entry.channel(), 64),
            oneLine(entry.text(), ClusterLog.MAX_TEXT_LENGTH)));
  }

  public boolean isEmpty() {
    return map.isEmpty()
        && rows.isEmpty()
        && log.isEmpty()
        && roster.isEmpty()
        && trimTo.equals(Epoch.ZERO);
  }

  public Change toChange() {
    boolean hasMap = !map.isEmpty() || !base.isFounded();
    Optional<OsdMapIncrement> increment =
        hasMap ? Optional.of(map.increment(now)) : Optional.empty();
    return new Change(base.version(), roster, increment, trimTo, rows, log);
  }

  private void set(Table table, String key, Optional<ByteString> value) {
    Map<String, Optional<ByteString>> changes =
        rows.computeIfAbsent(table, unused -> new TreeMap<>());
    changes.put(key, value);
    if (base.row(table, key).equals(value)) {
      changes.remove(key);
      rows.values().removeIf(Map::isEmpty);
    }
  }

  private static String oneLine(String text, int maxLength) {
    return text.substring(0, Math.min(text.length(), maxLength))
        .replaceAll("[\\p{Cc}\\u2028\\u2029]", " ");
  }
}
