package io.lazuli.monitor.command.pool;

import io.lazuli.monitor.command.Arguments;
import io.lazuli.monitor.command.Command;
import io.lazuli.monitor.command.Invocation;
import io.lazuli.monitor.command.Json;
import io.lazuli.monitor.command.Reply;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.map.Pool;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The tags that say what a pool is for, with Ceph's limits. Capabilities can refer to them. */
public final class ApplicationCommands {
  private static final int MAX_APPLICATIONS = 4;
  private static final int MAX_KEYS = 64;
  private static final int MAX_LENGTH = 128;

  private ApplicationCommands() {}

  public static List<Command> all() {
    String prefix = "osd pool application ";
    return List.of(
        Command.of(
            "osd rw",
            prefix + "enable <pool:pool> <app> [--yes_i_really_mean_it]",
            "Tags a pool.",
            ApplicationCommands::enable),
        Command.of(
            "osd rw",
            prefix + "disable <pool:pool> <app> [--yes_i_really_mean_it]",
            "Removes a pool's tag.",
            ApplicationCommands::disable),
        Command.of(
            "osd rw",
            prefix + "set <pool:pool> <app> <key> <value>",
            "Sets a tag's metadata.",
            ApplicationCommands::set),
        Command.of(
            "osd rw",
            prefix + "rm <pool:pool> <app> <key>",
            "Removes a key of a tag's metadata.",
            ApplicationCommands::remove),
        Command.of(
            "osd r",
            prefix + "get [pool:pool] [app] [key]",
            "Shows tags and their metadata.",
            ApplicationCommands::get));
  }

  private static Reply enable(Invocation call) {
    Pool pool = call.pool("pool");
    String tag = bounded(call, "app");
    if (!pool.applications().containsKey(tag)) {
      if (!pool.applications().isEmpty()) {
        call.requireConfirmation(
            "pool '"
                + pool.name()
                + "' already has an application, and two may get in each other's way");
      }
      if (pool.applications().size() >= MAX_APPLICATIONS) {
        throw new ErrnoException(
            Errno.EINVAL, "a pool has at most " + MAX_APPLICATIONS + " applications");
      }
      call.editor().updatePool(pool.id(), changed -> changed.application(tag, Map.of()));
    }
    return Reply.status("enabled application '" + tag + "' on pool '" + pool.name() + "'");
  }

  private static Reply disable(Invocation call) {
    Pool pool = call.pool("pool");
    String tag = call.args().text("app");
    call.requireConfirmation("clients that depend on the tag may lose access to the pool");
    call.editor().updatePool(pool.id(), changed -> changed.withoutApplication(tag));
    return Reply.status("disable application '" + tag + "' on pool '" + pool.name() + "'");
  }

  private static Reply set(Invocation call) {
    Map<String, String> metadata = metadata(call);
    String key = bounded(call, "key");
    String value = call.args().text("value");
    metadata.put(key, value);
    if (metadata.size() > MAX_KEYS
        || value.length() > MAX_LENGTH
        || key.equals("all")
        || value.equals("all")) {
      throw new ErrnoException(
          Errno.EINVAL,
          "an application has at most %d keys with values of up to %d characters, and none may be 'all'"
              .formatted(MAX_KEYS, MAX_LENGTH));
    }
    return store(call, metadata, "set");
  }

  private static Reply remove(Invocation call) {
    Map<String, String> metadata = metadata(call);
    metadata.remove(bounded(call, "key"));
    return store(call, metadata, "removed");
  }

  private static Reply get(Invocation call) {
    Arguments args = call.args();
    if (!args.has("pool")) {
      Json all = Json.object();
      call.map().pools().forEach(pool -> all.put(pool.name(), pool.applications()));
      return Reply.json(all);
    }
    if (!args.has("key")) {
      return Reply.json(args.has("app") ? metadata(call) : call.pool("pool").applications());
    }
    String value =
        Optional.ofNullable(metadata(call).get(args.text("key")))
            .orElseThrow(
                () ->
                    new ErrnoException(
                        Errno.ENOENT,
                        "application '"
                            + args.text("app")
                            + "' does not have key '"
                            + args.text("key")
                            + "'"));
    return Reply.of(value, () -> value + "\n");
  }

  private static Reply store(Invocation call, Map<String, String> metadata, String verb) {
    Pool pool = call.pool("pool");
    String tag = call.args().text("app");
    call.editor().updatePool(pool.id(), changed -> changed.application(tag, metadata));
    return Reply.status(
        "%s application '%s' key '%s' on pool '%s'"
            .formatted(verb, tag, call.args().text("key"), pool.name()));
  }

  private static Map<String, String> metadata(Invocation call) {
    Pool pool = call.pool("pool");
    String tag = bounded(call, "app");
    return new TreeMap<>(
        Optional.ofNullable(pool.applications().get(tag))
            .orElseThrow(
                () ->
                    new ErrnoException(
                        Errno.ENOENT,
                        "application '" + tag + "' is not enabled on pool '" + pool.name() + "'")));
  }

  private static String bounded(Invocation call, String argument) {
    String text = call.args().text(argument);
    if (text.isEmpty() || text.length() > MAX_LENGTH) {
      throw new ErrnoException(
          Errno.EINVAL, argument + " must have 1 to " + MAX_LENGTH + " characters");
    }
    return text;
  }
}
