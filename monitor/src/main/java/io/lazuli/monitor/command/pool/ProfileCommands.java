package io.lazuli.monitor.command.pool;

import io.lazuli.crush.Rule;
import io.lazuli.monitor.command.Command;
import io.lazuli.monitor.command.Invocation;
import io.lazuli.monitor.command.Reply;
import io.lazuli.monitor.command.Texts;
import io.lazuli.monitor.pools.ErasureProfiles;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.map.ClusterPolicy;
import io.lazuli.protocol.map.pool.ErasureProfile;
import java.util.List;
import java.util.Map;

/** {@code ceph osd erasure-code-profile}. */
public final class ProfileCommands {
  private static final int MAX_PROFILES = 256;

  private ProfileCommands() {}

  public static List<Command> all() {
    String prefix = "osd erasure-code-profile ";
    return List.of(
        Command.of(
            "osd r",
            prefix + "ls",
            "Lists the erasure profiles.",
            call -> Reply.list(call.map().policy().erasureProfiles().keySet())),
        Command.of("osd r", prefix + "get <name>", "Shows a profile.", ProfileCommands::get),
        Command.of(
            "osd rw",
            prefix + "set <name> [profile...] [--force] [--yes_i_really_mean_it]",
            "Makes a profile from words such as `k=4 m=2 crush-failure-domain=host`. `--force` replaces an unused one, or makes one that the cluster is still too small for.",
            ProfileCommands::set),
        Command.of(
            "osd rw",
            prefix + "rm <name>",
            "Removes a profile that no pool uses.",
            ProfileCommands::remove));
  }

  private static Reply get(Invocation call) {
    Map<String, String> settings =
        ErasureProfiles.named(call.args().text("name"), call.map()).settings();
    return Reply.of(settings, () -> Texts.lines(settings.entrySet()));
  }

  private static Reply set(Invocation call) {
    ClusterPolicy policy = call.map().policy();
    ErasureProfile profile =
        ErasureProfiles.parse(call.args().text("name"), call.args().list("profile"));
    ErasureProfile old = policy.erasureProfiles().get(profile.name());
    if (profile.equals(old)) {
      return Reply.done();
    }
    ErasureProfiles.requireUnused(profile.name(), call.map());
    if (old != null && !call.isConfirmed()) {
      throw new ErrnoException(
          Errno.EPERM,
          "will not override erasure code profile %s, which is %s; to replace it, pass --force"
              .formatted(old.name(), old.settings()));
    }
    if (old == null && policy.erasureProfiles().size() >= MAX_PROFILES) {
      throw new ErrnoException(
          Errno.ERANGE, "a cluster has at most " + MAX_PROFILES + " erasure profiles");
    }
    Rule rule = ErasureProfiles.ruleFor(profile, profile.name(), call.map().crush());
    if (!call.isConfirmed()) {
      ErasureProfiles.requireRoom(profile, rule, call.map());
    }
    call.editor().policy(policy.withProfile(profile));
    return Reply.done();
  }

  private static Reply remove(Invocation call) {
    String name = call.args().text("name");
    ErasureProfiles.requireUnused(name, call.map());
    call.editor().policy(call.map().policy().withoutProfile(name));
    return Reply.status(
        call.editor().isEmpty() ? "erasure-code-profile " + name + " does not exist" : "");
  }
}
