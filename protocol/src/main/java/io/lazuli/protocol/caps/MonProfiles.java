package io.lazuli.protocol.caps;

import io.lazuli.protocol.entity.EntityName;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** The named sets of monitor grants. */
final class MonProfiles {
  private static final String READ_MAPS =
      "allow service mon r, allow service osd r, allow service pg r";

  private MonProfiles() {}

  /** The grants of a profile. One that serves a daemon which Lazuli lacks grants nothing. */
  static List<MonGrant> expand(String profile, EntityName holder) {
    List<MonGrant> grants = new ArrayList<>(MonCaps.parse(holder, definition(profile)).grants());
    if (profile.equals("osd") || profile.equals("mon")) {
      Predicate<String> isOwnKey = key -> key.startsWith("daemon-private/" + holder + "/");
      for (String verb : List.of("get", "put", "set", "exists", "delete", "rm")) {
        grants.add(new MonGrant.Command("config-key " + verb, Map.of("key", isOwnKey)));
      }
    }
    return grants;
  }

  private static String definition(String profile) {
    return switch (profile) {
      case "read-only" -> "allow r";
      case "read-write" -> "allow rw";
      case "mon" -> "allow service mon rwx, allow service log rwx";
      case "osd" ->
          "allow service osd rwx, allow service mon r, allow service pg rw, allow service log w";
      case "bootstrap-osd" ->
          "allow service mon r, allow service osd r, allow command 'osd new', allow command 'osd purge-new'";
      case "simple-rados-client", "fs-client" -> READ_MAPS;
      case "rbd", "rbd-read-only", "simple-rados-client-with-blocklist" ->
          READ_MAPS + fenceOneClient("blocklist") + fenceOneClient("blacklist");
      case "role-definer" -> "allow service mon r, allow service auth rwx";
      case "crash" -> "allow service mon r";
      default -> "";
    };
  }

  /** Breaking a dead client's lock needs this; the nonce keeps it from fencing a whole host. */
  private static String fenceOneClient(String word) {
    return ", allow command 'osd %s' with %sop=add addr regex '[^/]+/0*[1-9][0-9]*'"
        .formatted(word, word);
  }
}
