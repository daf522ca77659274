package io.lazuli.monitor.session;

import io.lazuli.monitor.settings.CentralSetting;
import io.lazuli.monitor.state.ClusterLog;
import io.lazuli.monitor.state.ClusterState;
import io.lazuli.monitor.state.MapHistory;
import io.lazuli.monitor.state.Table;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.OsdMapIncrement;
import io.lazuli.protocol.map.message.MonMapMessage;
import io.lazuli.protocol.map.message.OsdMapMessage;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.mon.CentralConfig;
import io.lazuli.protocol.mon.LogEntry;
import io.lazuli.protocol.mon.LogMessage;
import io.lazuli.protocol.mon.Subscribe;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What one session follows, and how far it has got. */
final class Subscriptions {
  private static final int INCREMENTS_PER_MESSAGE = 64;
  private static final Map<String, LogEntry.Level> LOG_LEVELS =
      Arrays.stream(LogEntry.Level.values())
          .collect(
              Collectors.toMap(
                  level -> Subscribe.LOG_PREFIX + level.name().toLowerCase(Locale.ROOT),
                  level -> level));

  private final Connection connection;
  private final Function<OsdMap, OsdMapMessage> stockMaps;
  private final Map<String, Subscribe.Interest> interests = new TreeMap<>();
  private @Nullable Map<String, ByteString> sentConfigTable;

  Subscriptions(Connection connection, Function<OsdMap, OsdMapMessage> stockMaps) {
    this.connection = connection;
    this.stockMaps = stockMaps;
  }

  /** Names that mean nothing here are ignored, as in Ceph. */
  void add(String what, Subscribe.Interest interest) {
    if (List.of(Subscribe.MONMAP, Subscribe.OSDMAP, Subscribe.CONFIG).contains(what)
        || LOG_LEVELS.containsKey(what)) {
      interests.put(what, interest);
    }
    if (what.equals(Subscribe.CONFIG)) {
      sentConfigTable = null;
    }
  }

  /** Sends what is new. A peer that does not keep up gets the rest when it has read this. */
  void deliver(ClusterState state) {
    for (Map.Entry<String, Subscribe.Interest> entry : new TreeMap<>(interests).entrySet()) {
      Subscribe.Interest interest = entry.getValue();
      long next =
          connection.isWritable()
              ? deliver(entry.getKey(), interest.start(), state)
              : interest.start();
      if (next != interest.start()
          && interest.once()
          && (connection.isWritable() || !isBehind(entry.getKey(), next, state))) {
        interests.remove(entry.getKey());
      } else {
        interests.put(entry.getKey(), new Subscribe.Interest(next, interest.once()));
      }
    }
  }

  private static boolean isBehind(String what, long next, ClusterState state) {
    return what.equals(Subscribe.OSDMAP) && next <= state.osdMap().epoch().value();
  }

  /** Returns the first version that is still to be sent. */
  private long deliver(String what, long start, ClusterState state) {
    return switch (what) {
      case Subscribe.MONMAP -> deliverMonMap(start, state);
      case Subscribe.OSDMAP -> deliverOsdMaps(start, state.maps());
      case Subscribe.CONFIG -> deliverConfig(start, state);
      default -> deliverLog(start, state, Objects.requireNonNull(LOG_LEVELS.get(what)));
    };
  }

  private long deliverMonMap(long start, ClusterState state) {
    long epoch = state.roster().epoch().value();
    if (Long.compareUnsigned(start, epoch) > 0) {
      return start;
    }
    connection.send(new MonMapMessage(state.monMap()));
    return epoch + 1;
  }

  private long deliverOsdMaps(long start, MapHistory maps) {
    Epoch oldest = maps.oldest().epoch();
    Epoch newest = maps.newest().epoch();
    if (Long.compareUnsigned(start, newest.value()) > 0) {
      return start;
    }
    if (start == 0 || !connection.peer().lazuli()) {
      connection.send(
          connection.peer().lazuli()
              ? OsdMapMessage.of(maps.newest(), oldest, newest)
              : stockMaps.apply(maps.newest()));
      return newest.value() + 1L;
    }
    Epoch sent = new Epoch((int) start - 1);
    if (sent.isBefore(oldest)) {
      connection.send(OsdMapMessage.of(maps.oldest(), oldest, newest));
      sent = oldest;
    }
    while (sent.isBefore(newest) && connection.isWritable()) {
      List<OsdMapIncrement> batch =
          maps.after(sent).stream().limit(INCREMENTS_PER_MESSAGE).toList();
      connection.send(OsdMapMessage.of(batch, oldest, newest));
      sent = batch.get(batch.size() - 1).epoch();
    }
    return sent.value() + 1L;
  }

  private long deliverConfig(long start, ClusterState state) {
    if (state.table(Table.CONFIG).equals(sentConfigTable)) {
      return start;
    }
    sentConfigTable = state.table(Table.CONFIG);
    connection.send(new CentralConfig(CentralSetting.valuesFor(state, connection.peer().name())));
    return start + 1;
  }

  private long deliverLog(long start, ClusterState state, LogEntry.Level least) {
    ClusterLog log = state.log();
    if (Long.compareUnsigned(start, log.version()) > 0) {
      return start;
    }
    List<LogEntry> entries =
        log.from(start == 0 ? log.version() : start).stream()
            .filter(entry -> entry.level().compareTo(least) >= 0)
            .toList();
    if (!entries.isEmpty()) {
      connection.send(new LogMessage(state.fsid(), log.version(), entries));
    }
    return log.version() + 1;
  }
}
