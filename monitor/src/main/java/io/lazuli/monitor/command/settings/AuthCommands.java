package io.lazuli.monitor.command.settings;

import io.lazuli.monitor.command.Command;
import io.lazuli.monitor.command.Invocation;
import io.lazuli.monitor.command.Json;
import io.lazuli.monitor.command.Reply;
import io.lazuli.monitor.command.Texts;
import io.lazuli.monitor.state.Table;
import io.lazuli.protocol.auth.Credentials;
import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.auth.KeyType;
import io.lazuli.protocol.caps.Access;
import io.lazuli.protocol.caps.Capabilities;
import io.lazuli.protocol.config.Keyring;
import io.lazuli.protocol.config.TextFiles;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.entity.EntityName;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** {@code ceph auth}. A change to a key ends its holder's sessions with the monitors. */
public final class AuthCommands {
  private static final int MAX_KEYS = 100_000;
  private static final int MAX_CAPS_LENGTH = 16 * 1024;
  private static final List<String> SERVICES = List.of("mon", "osd", "mgr", "mds");

  private AuthCommands() {}

  public static List<Command> all() {
    return List.of(
        Command.of(
            "auth rx",
            "auth ls|list",
            "Lists all keys with their capabilities.",
            AuthCommands::list),
        Command.of(
            "auth rx",
            "auth get <entity>",
            "Writes one key as a keyring.",
            call -> keyring(List.of(existing(call)))),
        Command.of(
            "auth rx",
            "auth export [entity]",
            "Writes one key or all as a keyring.",
            call -> keyring(call.args().has("entity") ? List.of(existing(call)) : listed(call))),
        Command.of(
            "auth rx",
            "auth get-key|print-key|print_key <entity>",
            "Shows one secret.",
            call -> secret(existing(call))),
        Command.of(
            "auth rwx",
            "auth add <entity> [caps...] [key_type]",
            "Adds a key: a new one, or the one in the keyring given with `-i`. `--key-type` is `aes`, the default, or `aes256k`.",
            AuthCommands::add),
        Command.of(
            "auth rwx",
            "auth get-or-create <entity> [caps...] [key_type]",
            "Adds a key unless it exists, and writes it as a keyring.",
            call -> keyring(List.of(withoutCaps(getOrCreate(call))))),
        Command.of(
            "auth rwx",
            "auth get-or-create-key <entity> [caps...] [key_type]",
            "Adds a key unless it exists, and shows its secret.",
            call -> secret(getOrCreate(call))),
        Command.of(
            "auth rwx",
            "auth import",
            "Adds or replaces the keys of the keyring given with `-i`.",
            AuthCommands::importAll),
        Command.of(
            "auth rwx",
            "auth caps <entity> <caps...>",
            "Replaces a key's capabilities.",
            AuthCommands::setCaps),
        Command.of(
            "auth rwx",
            "auth rotate <entity> [key_type]",
            "Replaces a key's secret, and writes the new one as a keyring.",
            AuthCommands::rotate),
        Command.of("auth rwx", "auth rm|del <entity>", "Removes a key.", AuthCommands::remove));
  }

  static Reply keyring(List<Credentials> entries) {
    return Reply.of(
        entries.stream().map(AuthCommands::json).toList(), () -> Keyring.of(entries).toText());
  }

  /** Stores a key, once its capabilities have been understood. */
  static Credentials store(Credentials credentials, Invocation call) {
    put(credentials, call);
    requireAnAdministrator(call, List.of(credentials.name()), List.of(credentials));
    return credentials;
  }

  private static void put(Credentials credentials, Invocation call) {
    if (credentials.name().equals(EntityName.MONITORS)
        && !call.state().credentials(EntityName.MONITORS).equals(Optional.of(credentials))) {
      throw new ErrnoException(
          Errno.EPERM, "the key 'mon.' is how the monitors know each other, and cannot change");
    }
    if (!SERVICES.containsAll(credentials.caps().keySet())
        || credentials.caps().toString().length() > MAX_CAPS_LENGTH) {
      throw new ErrnoException(
          Errno.EINVAL,
          "capabilities are for the services " + SERVICES + ", and at most 16 KiB long");
    }
    if (call.state().table(Table.KEYS).size() >= MAX_KEYS
        && call.state().credentials(credentials.name()).isEmpty()) {
      throw new ErrnoException(Errno.ENOSPC, "a cluster has at most " + MAX_KEYS + " keys");
    }
    Capabilities.parse(credentials.name(), credentials.caps());
    call.draft().putCredentials(credentials);
  }

  private static Reply list(Invocation call) {
    List<String> lines = new ArrayList<>();
    for (Credentials entry : listed(call)) {
      lines.addAll(List.of(entry.name().toString(), "\tkey: " + entry.key().toBase64()));
      entry.caps().forEach((service, caps) -> lines.add("\tcaps: [" + service + "] " + caps));
    }
    return Reply.of(
        Json.of("auth_dump", listed(call).stream().map(AuthCommands::json).toList()),
        () -> Texts.lines(lines));
  }

  private static Reply add(Invocation call) {
    EntityName name = entity(call);
    if (call.args().input().isEmpty()) {
      getOrCreate(call);
    } else {
      Credentials given =
          input(call)
              .find(name)
              .orElseThrow(
                  () -> new ErrnoException(Errno.EINVAL, "the keyring has no key for " + name));
      Credentials wanted =
          new Credentials(name, given.key(), call.args().has("caps") ? caps(call) : given.caps());
      if (!call.state().credentials(name).orElse(wanted).equals(wanted)) {
        throw new ErrnoException(
            Errno.EEXIST, "entity " + name + " exists but its key or caps do not match");
      }
      store(wanted, call);
    }
    return Reply.status("added key for " + name);
  }

  private static Credentials getOrCreate(Invocation call) {
    EntityName name = entity(call);
    Map<String, String> caps = caps(call);
    Optional<Credentials> known = call.state().credentials(name);
    known.ifPresent(
        old ->
            caps.forEach(
                (service, text) -> {
                  if (!text.equals(old.caps().get(service))) {
                    throw new ErrnoException(
                        Errno.EINVAL,
                        "key for " + name + " exists but cap " + service + " does not match");
                  }
                }));
    return known.orElseGet(
        () -> store(new Credentials(name, newKey(call, KeyType.AES), caps), call));
  }

  private static CryptoKey newKey(Invocation call, KeyType fallback) {
    String word = call.args().optional("key_type").orElse(fallback.word());
    return CryptoKey.generate(
        KeyType.named(word)
            .orElseThrow(
                () ->
                    new ErrnoException(
                        Errno.EINVAL, "the key type must be aes or aes256k, not '" + word + "'")));
  }

  private static Reply importAll(Invocation call) {
    List<Credentials> entries = input(call).entries();
    if (entries.isEmpty()) {
      throw new ErrnoException(
          Errno.EINVAL, "auth import: no data supplied; pass a keyring with -i");
    }
    entries.forEach(entry -> put(entry, call));
    requireAnAdministrator(call, entries.stream().map(Credentials::name).toList(), entries);
    return Reply.status("imported keyring");
  }

  private static Reply setCaps(Invocation call) {
    Credentials old = existing(call);
    store(new Credentials(old.name(), old.key(), caps(call)), call);
    return Reply.status("updated caps for " + old.name());
  }

  private static Reply rotate(Invocation call) {
    Credentials old = existing(call);
    return keyring(
        List.of(
            store(new Credentials(old.name(), newKey(call, old.key().type()), old.caps()), call)));
  }

  private static Reply remove(Invocation call) {
    EntityName name = entity(call);
    if (call.state().credentials(name).isEmpty()) {
      return Reply.status("entity " + name + " does not exist");
    }
    if (name.equals(EntityName.MONITORS)) {
      throw new ErrnoException(
          Errno.EPERM, "the key 'mon.' is how the monitors know each other, and cannot be removed");
    }
    requireAnAdministrator(call, List.of(name), List.of());
    call.draft().remove(Table.KEYS, name.toString());
    return Reply.status("updated");
  }

  /** Refuses to replace keys by others, or by none, if nobody could manage keys afterwards. */
  private static void requireAnAdministrator(
      Invocation call, List<EntityName> replaced, List<Credentials> replacements) {
    Optional<EntityName> administrator =
        replaced.stream()
            .filter(
                name ->
                    call.state().credentials(name).filter(AuthCommands::managesKeys).isPresent())
            .findFirst();
    if (administrator.isEmpty()) {
      return;
    }
    Map<EntityName, Credentials> after = new HashMap<>();
    listed(call).forEach(entry -> after.put(entry.name(), entry));
    replaced.forEach(after::remove);
    replacements.forEach(entry -> after.put(entry.name(), entry));
    after.remove(EntityName.MONITORS);
    if (after.values().stream().noneMatch(AuthCommands::managesKeys)) {
      throw new ErrnoException(
          Errno.EPERM,
          administrator.get() + " is the last key that can manage keys; make another first");
    }
  }

  private static boolean managesKeys(Credentials credentials) {
    return Capabilities.parse(credentials.name(), credentials.caps())
        .mon()
        .allowsCommand("auth", "", Map.of(), Access.of("rwx"));
  }

  private static List<Credentials> listed(Invocation call) {
    return call.state().allCredentials().stream()
        .filter(entry -> !entry.name().equals(EntityName.MONITORS))
        .toList();
  }

  private static EntityName entity(Invocation call) {
    return EntityName.parse(call.args().text("entity"));
  }

  private static Credentials existing(Invocation call) {
    return call.state()
        .credentials(entity(call))
        .orElseThrow(
            () ->
                new ErrnoException(Errno.ENOENT, "failed to find " + entity(call) + " in keyring"));
  }

  private static Map<String, String> caps(Invocation call) {
    List<String> words = call.args().list("caps");
    if (words.size() % 2 != 0) {
      throw new ErrnoException(
          Errno.EINVAL, "capabilities come in pairs, such as: mon 'allow r' osd 'allow rw'");
    }
    Map<String, String> caps = new TreeMap<>();
    for (int i = 0; i < words.size(); i += 2) {
      caps.put(words.get(i), words.get(i + 1));
    }
    return caps;
  }

  private static Keyring input(Invocation call) {
    return Keyring.parse(TextFiles.decode(call.args().input().array()), "the keyring");
  }

  private static Credentials withoutCaps(Credentials credentials) {
    return new Credentials(credentials.name(), credentials.key(), Map.of());
  }

  private static Reply secret(Credentials credentials) {
    return Reply.of(Json.of("key", credentials.key().toBase64()), credentials.key()::toBase64);
  }

  private static Json json(Credentials entry) {
    return Json.of("entity", entry.name())
        .put("key", entry.key().toBase64())
        .put("caps", entry.caps());
  }
}
