package io.lazuli.monitor.command.settings;

import io.lazuli.monitor.command.Command;
import io.lazuli.monitor.command.Invocation;
import io.lazuli.monitor.command.Json;
import io.lazuli.monitor.command.Reply;
import io.lazuli.monitor.state.KeyExpiry;
import io.lazuli.monitor.state.Names;
import io.lazuli.protocol.auth.Credentials;
import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.config.Quantities;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.entity.EntityName;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/** Lets a new host into the cluster without giving it an administrator's key. */
public final class HostCommands {
  private static final Duration DEFAULT_LIFETIME = Duration.ofMinutes(15);
  private static final Duration MAX_LIFETIME = Duration.ofDays(7);
  private static final int TOKEN_NAME_BYTES = 6;
  private static final String HOST_CAPS =
      "allow command 'osd create', allow command 'mon dump', allow command 'osd dump', allow command 'status',"
          + " allow command 'osd purge-new', allow command 'osd pool ls', allow command 'versions',"
          + " allow command 'auth get-or-create' with entity regex 'osd[.][0-9]+'"
          + " caps_mon='allow profile osd' caps_osd='allow *'";

  private HostCommands() {}

  public static List<Command> all() {
    return List.of(
        Command.of(
            "auth rwx",
            "host token [ttl] [--mon]",
            "Makes a key that may only read the OSD map and run `host join`, for 15 minutes or the time given.",
            HostCommands::token),
        Command.of(
            "auth rwx",
            "host join <name> [--mon]",
            "Writes a keyring with which a new host can create its OSDs. With `--mon`, which the token must have too, it also holds the all-powerful key `mon.`.",
            HostCommands::join));
  }

  private static Reply token(Invocation call) {
    Duration lifetime =
        call.args().optional("ttl").map(Quantities::parseDuration).orElse(DEFAULT_LIFETIME);
    if (lifetime.compareTo(Duration.ofSeconds(1)) < 0 || lifetime.compareTo(MAX_LIFETIME) > 0) {
      throw new ErrnoException(Errno.ERANGE, "a token lasts from one second to seven days");
    }
    EntityName name =
        EntityName.client(
            "join-" + HexFormat.of().formatHex(CryptoKey.randomBytes(TOKEN_NAME_BYTES)));
    // A client counts as connected only once it has the OSD map.
    String caps =
        "allow command 'osd dump', allow command 'host join'"
            + (call.args().flag("mon") ? "" : " with mon=false");
    Credentials token =
        AuthCommands.store(new Credentials(name, CryptoKey.generate(), Map.of("mon", caps)), call);
    Instant expiry = call.draft().now().plus(lifetime);
    KeyExpiry.set(name, expiry, call.draft());
    return Reply.json(
        Json.of("name", name).put("key", token.key().toBase64()).put("expires", expiry));
  }

  private static Reply join(Invocation call) {
    String hostName = Names.require("host", call.args().text("name"));
    if (call.map().crush().bucketNamed(hostName).filter(bucket -> !bucket.isEmpty()).isPresent()) {
      throw new ErrnoException(
          Errno.EEXIST,
          "the cluster has a host '" + hostName + "' with OSDs already; choose another name");
    }
    EntityName name = EntityName.client("host-" + hostName);
    Credentials fresh = new Credentials(name, CryptoKey.generate(), Map.of("mon", HOST_CAPS));
    Credentials host =
        call.state().credentials(name).orElseGet(() -> AuthCommands.store(fresh, call));
    // A token must never yield more than a host's usual rights.
    if (!host.caps().equals(fresh.caps())) {
      throw new ErrnoException(
          Errno.EEXIST, name + " exists with other capabilities; choose another name");
    }
    return AuthCommands.keyring(
        call.args().flag("mon")
            ? List.of(host, call.state().credentials(EntityName.MONITORS).orElseThrow())
            : List.of(host));
  }
}
