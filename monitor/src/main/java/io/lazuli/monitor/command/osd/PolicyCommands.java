package io.lazuli.monitor.command.osd;

import io.lazuli.crush.Bucket;
import io.lazuli.crush.CrushMap;
import io.lazuli.monitor.command.Command;
import io.lazuli.monitor.command.Invocation;
import io.lazuli.monitor.command.Reply;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.encoding.Flag;
import io.lazuli.protocol.map.ClusterFlag;
import io.lazuli.protocol.map.ClusterPolicy;
import io.lazuli.protocol.map.OsdFlag;
import io.lazuli.protocol.map.OsdMap;
import java.util.List;
import java.util.function.BiFunction;

/** The switches and limits of the whole OSD map. */
public final class PolicyCommands {
  /** Ceph's releases from Luminous on. */
  private static final List<String> RELEASES =
      List.of("luminous", "mimic", "nautilus", "octopus", "pacific");

  private static final String PAUSE = "pause";
  private static final String FLAGS =
      "pause|noup|nodown|noout|noin|nobackfill|norebalance|norecover|noscrub|nodeep-scrub|nosnaptrim";
  private static final List<OsdFlag> OWN_FLAGS =
      List.of(OsdFlag.NOUP, OsdFlag.NODOWN, OsdFlag.NOIN, OsdFlag.NOOUT);

  private PolicyCommands() {}

  public static List<Command> all() {
    return List.of(
        Command.of(
            "osd rw",
            "osd set <key:" + FLAGS + "> [--yes_i_really_mean_it]",
            "Sets a flag.",
            call -> setFlag(call, call.args().text("key"), true)),
        Command.of(
            "osd rw",
            "osd unset <key:" + FLAGS + ">",
            "Clears a flag.",
            call -> setFlag(call, call.args().text("key"), false)),
        Command.of(
            "osd rw",
            "osd pause",
            "Makes clients hold all reads and writes.",
            call -> setFlag(call, PAUSE, true)),
        Command.of(
            "osd rw", "osd unpause", "Lets clients go on.", call -> setFlag(call, PAUSE, false)),
        Command.of(
            "osd rw",
            "osd set-group <flags> <who...>",
            "Sets `noup`, `nodown`, `noin` or `noout` on OSDs, or on those in a bucket.",
            call -> setOwnFlags(call, true)),
        Command.of(
            "osd rw",
            "osd unset-group <flags> <who...>",
            "Clears such flags.",
            call -> setOwnFlags(call, false)),
        ratio(
            "nearfull",
            "health warns",
            (old, value) -> new ClusterPolicy.FullRatios(value, old.backfillFull(), old.full())),
        ratio(
            "backfillfull",
            "backfill to an OSD stops",
            (old, value) -> new ClusterPolicy.FullRatios(old.nearFull(), value, old.full())),
        ratio(
            "full",
            "writes are refused",
            (old, value) ->
                new ClusterPolicy.FullRatios(old.nearFull(), old.backfillFull(), value)),
        Command.of(
            "osd r",
            "osd get-require-min-compat-client",
            "Shows the oldest Ceph release whose clients are provided for.",
            call -> Reply.raw(ByteString.of(minClientRelease(call.map()) + "\n"))),
        Command.of(
            "osd rw",
            "osd set-require-min-compat-client <version:"
                + String.join("|", RELEASES)
                + "> [--yes_i_really_mean_it]",
            "Sets that release. From `mimic` on, stock RBD clients clone without protecting snapshots.",
            PolicyCommands::setMinClientRelease));
  }

  static String minClientRelease(OsdMap map) {
    return RELEASES.get(map.policy().minClientRelease() - ClusterPolicy.OLDEST_CLIENT_RELEASE);
  }

  private static Reply setFlag(Invocation call, String word, boolean set) {
    List<ClusterFlag> flags =
        word.equals(PAUSE)
            ? List.of(ClusterFlag.PAUSERD, ClusterFlag.PAUSEWR)
            : List.of(Flag.ofWord(ClusterFlag.class, word).orElseThrow());
    flags.forEach(flag -> call.editor().flag(flag, set));
    return Reply.status(Flag.join(flags, ",") + (set ? " is set" : " is unset"));
  }

  private static Reply setOwnFlags(Invocation call, boolean set) {
    CrushMap crush = call.map().crush();
    for (String word : call.args().text("flags").split(",", -1)) {
      OsdFlag flag =
          Flag.ofWord(OsdFlag.class, word)
              .filter(OWN_FLAGS::contains)
              .orElseThrow(
                  () ->
                      new ErrnoException(
                          Errno.EINVAL,
                          "'" + word + "' is not one of " + Flag.join(OWN_FLAGS, ", ")));
      for (String who : call.args().list("who")) {
        int item = crush.bucketNamed(who).map(Bucket::id).orElseGet(() -> call.osdNamed(who).id());
        crush
            .devicesUnder(item)
            .forEach(id -> call.editor().updateOsd(id, osd -> osd.withFlag(flag, set)));
      }
    }
    return Reply.done();
  }

  private static Command ratio(
      String name,
      String effect,
      BiFunction<ClusterPolicy.FullRatios, Double, ClusterPolicy.FullRatios> change) {
    return Command.of(
        "osd rw",
        "osd set-" + name + "-ratio <ratio:float>",
        "Sets the used share of an OSD at which " + effect + ".",
        call -> {
          double value = call.args().decimal("ratio");
          if (value <= 0 || value > 1) {
            throw new ErrnoException(Errno.EINVAL, "a ratio is above 0 and at most 1");
          }
          ClusterPolicy policy = call.map().policy();
          call.editor().policy(policy.withFullRatios(change.apply(policy.fullRatios(), value)));
          return Reply.status("osd set-" + name + "-ratio " + value);
        });
  }

  private static Reply setMinClientRelease(Invocation call) {
    String name = call.args().text("version");
    call.editor()
        .policy(
            call.map()
                .policy()
                .withMinClientRelease(
                    ClusterPolicy.OLDEST_CLIENT_RELEASE + RELEASES.indexOf(name)));
    return Reply.status("set require_min_compat_client to " + name);
  }
}
