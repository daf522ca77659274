package io.lazuli.monitor.command.settings;

import io.lazuli.monitor.command.Command;
import io.lazuli.monitor.command.Invocation;
import io.lazuli.monitor.command.Json;
import io.lazuli.monitor.command.Reply;
import io.lazuli.monitor.command.Texts;
import io.lazuli.monitor.state.Table;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import java.util.List;

/** {@code ceph config-key}: small values that users and their tools keep with the monitors. */
public final class ConfigKeyCommands {
  private static final int MAX_KEY_LENGTH = 1024;
  private static final int MAX_VALUE_BYTES = 64 * 1024;
  private static final long MAX_TOTAL_BYTES = 32 << 20;
  private static final int ENTRY_OVERHEAD_BYTES = 128;

  private ConfigKeyCommands() {}

  public static List<Command> all() {
    return List.of(
        Command.of(
            "config-key r",
            "config-key get <key>",
            "Writes a stored value.",
            call -> Reply.raw(value(call)).withStatus("obtained '" + key(call) + "'")),
        Command.of(
            "config-key r",
            "config-key exists <key>",
            "Fails unless the key exists.",
            ConfigKeyCommands::exists),
        Command.of(
            "config-key r",
            "config-key ls|list",
            "Lists the keys.",
            call -> Reply.json(call.state().table(Table.CONFIG_KEYS).keySet())),
        Command.of(
            "config-key r",
            "config-key dump [key]",
            "Shows the keys that start alike, with their values.",
            ConfigKeyCommands::dump),
        Command.of(
            "config-key rw",
            "config-key set|put <key> [val]",
            "Stores a value of up to 64 KiB, given as a word or with `-i`.",
            ConfigKeyCommands::set),
        Command.of(
            "config-key rw",
            "config-key rm|del <key>",
            "Removes a key.",
            ConfigKeyCommands::remove));
  }

  private static Reply exists(Invocation call) {
    value(call);
    return Reply.status("key '" + key(call) + "' exists");
  }

  private static Reply dump(Invocation call) {
    Json json = Json.object();
    call.state()
        .table(Table.CONFIG_KEYS)
        .forEach(
            (key, value) -> {
              if (key.startsWith(key(call))) {
                boolean isText = ByteString.of(value.text()).equals(value);
                json.put(
                    key,
                    isText ? value.text() : "<<< binary blob of length " + value.length() + " >>>");
              }
            });
    return Reply.json(json);
  }

  private static Reply set(Invocation call) {
    ByteString value = call.args().optional("val").map(ByteString::of).orElse(call.args().input());
    if (value.length() > MAX_VALUE_BYTES || key(call).length() > MAX_KEY_LENGTH) {
      throw new ErrnoException(
          Errno.EFBIG,
          "a key has at most %d characters, and a value %d bytes"
              .formatted(MAX_KEY_LENGTH, MAX_VALUE_BYTES));
    }
    long others =
        call.state().table(Table.CONFIG_KEYS).entrySet().stream()
            .filter(row -> !row.getKey().equals(key(call)))
            .mapToLong(
                row -> ENTRY_OVERHEAD_BYTES + row.getKey().length() + row.getValue().length())
            .sum();
    if (others + value.length() > MAX_TOTAL_BYTES) {
      throw new ErrnoException(
          Errno.ENOSPC,
          "config-key holds at most " + Texts.bytes(MAX_TOTAL_BYTES) + "; remove some keys");
    }
    call.draft().put(Table.CONFIG_KEYS, key(call), value);
    return Reply.status("set " + key(call));
  }

  private static Reply remove(Invocation call) {
    call.draft().remove(Table.CONFIG_KEYS, key(call));
    return Reply.status(call.draft().isEmpty() ? "no such key '" + key(call) + "'" : "key deleted");
  }

  private static ByteString value(Invocation call) {
    return call.state()
        .row(Table.CONFIG_KEYS, key(call))
        .orElseThrow(
            () -> new ErrnoException(Errno.ENOENT, "key '" + key(call) + "' doesn't exist"));
  }

  private static String key(Invocation call) {
    return call.args().text("key");
  }
}
