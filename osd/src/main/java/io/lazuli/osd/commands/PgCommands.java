package io.lazuli.osd.commands;

import com.fasterxml.jackson.databind.JsonNode;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.copy.Missing;
import io.lazuli.osd.host.PgShard;
import io.lazuli.osd.loop.Shard;
import io.lazuli.osd.loop.Shards;
import io.lazuli.osd.scrub.Depth;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.map.PgId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;

/** The commands that a PG's primary answers. */
final class PgCommands {
  private static final int MAX_LISTED_UNFOUND = 1024;
  private static final Map<String, String> PG =
      Map.of("name", "pgid", "type", "CephPgid", "req", "false");
  private static final Map<String, String> LOSS =
      Map.of("name", "mulcmd", "type", "CephChoices", "strings", "revert|delete");

  private final Shards shards;

  PgCommands(Shards shards) {
    this.shards = shards;
  }

  List<Command> all() {
    return List.of(
        new Command(
            "pg",
            List.of(
                Map.of("name", "pgid", "type", "CephPgid"),
                Map.of(
                    "name",
                    "cmd",
                    "type",
                    "CephChoices",
                    "strings",
                    "query|list_unfound|mark_unfound_lost|scrub|deep_scrub"),
                Map.of(
                    "name",
                    "mulcmd",
                    "type",
                    "CephChoices",
                    "strings",
                    "revert|delete",
                    "req",
                    "false")),
            "Runs a PG's command, in the form `ceph pg PGID COMMAND`.",
            this::dispatch),
        Command.of(
            "query", "Shows a PG's state, and what it waits for.", args -> ask(args, this::query)),
        Command.of(
            "list_unfound",
            "Lists the objects of which no copy is within reach.",
            args -> ask(args, this::listUnfound)),
        new Command(
            "mark_unfound_lost",
            List.of(LOSS, PG),
            "Gives up unfound objects: back to their newest version within reach, or deleted.",
            this::markUnfoundLost),
        Command.of("scrub", "Scrubs a PG.", args -> scrub(args, Depth.SHALLOW)),
        Command.of(
            "deep_scrub", "Scrubs a PG, reading all data.", args -> scrub(args, Depth.DEEP)));
  }

  private CompletableFuture<?> dispatch(JsonNode arguments) {
    String word = Command.text(arguments, "cmd");
    return all().stream()
        .filter(command -> command.prefix().equals(word) && !word.equals("pg"))
        .findFirst()
        .orElseThrow(() -> new ErrnoException(Errno.EINVAL, "a PG has no such command"))
        .action()
        .apply(arguments);
  }

  private Object query(Shard shard, PgId pg) {
    return shard.pgs().query(pg).<Object>map(query -> query).orElseGet(() -> notActive(pg));
  }

  private Object listUnfound(Shard shard, PgId pg) {
    Map<ObjectId, Missing> unfound = shard.pgs().unfound(pg).orElse(null);
    if (unfound == null) {
      return notActive(pg);
    }
    Map<String, Object> list = new LinkedHashMap<>();
    list.put("num_unfound", unfound.size());
    list.put(
        "objects",
        unfound.entrySet().stream()
            .limit(MAX_LISTED_UNFOUND)
            .map(e -> Map.of("oid", describe(e.getKey()), "need", e.getValue().need().toString()))
            .toList());
    list.put("more", unfound.size() > MAX_LISTED_UNFOUND);
    return list;
  }

  private CompletableFuture<?> markUnfoundLost(JsonNode arguments) {
    PgShard.Loss loss =
        switch (Command.text(arguments, "mulcmd")) {
          case "revert" -> PgShard.Loss.REVERT;
          case "delete" -> PgShard.Loss.DELETE;
          default -> throw new ErrnoException(Errno.EINVAL, "say 'revert' or 'delete'");
        };
    return ask(
        arguments,
        (shard, pg) -> {
          OptionalInt marked = shard.pgs().markUnfoundLost(pg, loss);
          if (marked.isEmpty()) {
            return notActive(pg);
          }
          int left = shard.pgs().unfound(pg).map(Map::size).orElse(0);
          return Map.of("marked_lost", marked.getAsInt(), "num_unfound", left);
        });
  }

  private CompletableFuture<?> scrub(JsonNode arguments, Depth depth) {
    return ask(
        arguments,
        (shard, pg) -> {
          shard.scrubs().order(pg, depth);
          return Map.of("deep", depth != Depth.SHALLOW);
        });
  }

  private CompletableFuture<?> ask(JsonNode arguments, BiFunction<Shard, PgId, Object> question) {
    PgId pg;
    try {
      pg = PgId.parse(Command.text(arguments, "pgid"));
    } catch (IllegalArgumentException e) {
      throw new ErrnoException(Errno.EINVAL, "a PG is named like 1.2f");
    }
    return shards.ask(
        pg,
        shard -> {
          if (!shard.pgs().map().exists(pg)) {
            return new ErrnoException(Errno.ENOENT, "there is no PG " + pg);
          }
          // EAGAIN makes the client fetch a map and ask again.
          return shard.pgs().map().placement(pg).primary() == shard.osd()
              ? question.apply(shard, pg)
              : new ErrnoException(Errno.EAGAIN, "osd." + shard.osd() + " does not lead " + pg);
        });
  }

  private static ErrnoException notActive(PgId pg) {
    return new ErrnoException(Errno.EBUSY, "PG " + pg + " is not active; see 'ceph health detail'");
  }

  private static Map<String, Object> describe(ObjectId object) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("oid", object.name().toString());
    fields.put("key", object.locator().toString());
    fields.put("snapid", object.snapshot());
    fields.put("hash", Integer.toUnsignedLong(object.hash()));
    fields.put("pool", object.pool());
    fields.put("namespace", object.namespace().toString());
    return fields;
  }
}
