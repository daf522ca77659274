package io.lazuli.monitor.command.osd;

import io.lazuli.monitor.command.Command;
import io.lazuli.monitor.command.Invocation;
import io.lazuli.monitor.command.Json;
import io.lazuli.monitor.command.Reply;
import io.lazuli.monitor.command.Texts;
import io.lazuli.monitor.settings.MonitorSettings;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.entity.EntityAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Fencing of clients, under Ceph's present word for it and its former one. */
public final class BlocklistCommands {
  private static final int MAX_ENTRIES = 50_000;
  private static final Duration MAX_TERM = Duration.ofDays(3650);

  private BlocklistCommands() {}

  public static List<Command> all() {
    return Stream.of("blocklist", "blacklist")
        .flatMap(
            word ->
                Stream.of(
                    Command.of(
                        "osd rw",
                        "osd " + word + " <" + word + "op:add|rm> <addr> [expire:float]",
                        "Fences a client, or with port and nonce 0 a host, for an hour or the seconds given; or lifts that.",
                        call -> change(call, word)),
                    Command.of(
                        "osd r",
                        "osd " + word + " ls",
                        "Lists the fenced clients.",
                        BlocklistCommands::list),
                    Command.of(
                        "osd rw",
                        "osd " + word + " clear",
                        "Lifts all fences.",
                        BlocklistCommands::clear)))
        .toList();
  }

  private static Reply change(Invocation call, String word) {
    EntityAddress client =
        EntityAddress.parse(call.args().text("addr")).withKind(EntityAddress.Kind.ANY);
    if (call.args().text(word + "op").equals("rm")) {
      call.editor().unblocklist(client);
      return Reply.status(
          call.editor().isEmpty() ? client + " isn't blocklisted" : "un-blocklisting " + client);
    }
    if (call.map().blocklist().size() >= MAX_ENTRIES) {
      throw new ErrnoException(
          Errno.ENOSPC, "the blocklist holds at most " + MAX_ENTRIES + " entries");
    }
    Duration term = call.view().config().get(MonitorSettings.MON_OSD_BLOCKLIST_DEFAULT_EXPIRE);
    if (call.args().has("expire") && call.args().decimal("expire") > 0) {
      term =
          Duration.ofMillis(
              Math.min(MAX_TERM.toMillis(), (long) (call.args().decimal("expire") * 1000)));
    }
    Instant until = call.draft().now().plus(term);
    call.editor().blocklist(client, until);
    return Reply.status(
        "blocklisting %s until %s (%d sec)".formatted(client, Texts.time(until), term.toSeconds()));
  }

  private static Reply list(Invocation call) {
    Set<Map.Entry<EntityAddress, Instant>> entries = call.map().blocklist().entrySet();
    return Reply.of(
            entries.stream()
                .map(entry -> Json.of("addr", entry.getKey()).put("until", entry.getValue()))
                .toList(),
            () ->
                Texts.lines(
                    entries.stream()
                        .map(entry -> entry.getKey() + " " + Texts.time(entry.getValue()))
                        .toList()))
        .withStatus("listed " + entries.size() + " entries");
  }

  private static Reply clear(Invocation call) {
    call.map().blocklist().keySet().forEach(call.editor()::unblocklist);
    return Reply.status("removed all blocklist entries");
  }
}
