package io.lazuli.monitor.command.osd;

import io.lazuli.monitor.command.Command;
import io.lazuli.monitor.command.Invocation;
import io.lazuli.monitor.command.Json;
import io.lazuli.monitor.command.Reply;
import io.lazuli.monitor.placement.Balancer;
import io.lazuli.monitor.placement.RuleReach;
import io.lazuli.monitor.state.Note;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.map.PgOverride;
import io.lazuli.protocol.map.Placement;
import io.lazuli.protocol.map.Pool;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The balancer, and its substitutions made by hand. */
public final class BalancerCommands {
  private BalancerCommands() {}

  public static List<Command> all() {
    return List.of(
        Command.of(
            "osd r",
            "balancer status",
            "Shows whether the balancer runs, and how far the worst OSD is from its share.",
            BalancerCommands::status),
        Command.of(
            "osd rw",
            "balancer on",
            "Lets the balancer even out PGs, as it does by default.",
            call -> switchOff(call, false)),
        Command.of(
            "osd rw",
            "balancer off",
            "Stops the balancer; what it has moved stays.",
            call -> switchOff(call, true)),
        Command.of(
            "osd rw",
            "osd pg-upmap-items <pgid:pg> <id:osd...>",
            "Replaces OSDs of a PG, given as pairs of old and new.",
            BalancerCommands::remap),
        Command.of(
            "osd rw",
            "osd rm-pg-upmap-items <pgid:pg>",
            "Returns a PG to where CRUSH puts it.",
            call -> setRemaps(call, List.of(), "clear")));
  }

  private static Reply status(Invocation call) {
    return Reply.json(
        Json.of("active", call.state().note(Note.BALANCER_OFF).isEmpty())
            .put("mode", "upmap")
            .put("max_deviation", new Balancer(call.map()).worstDeviation()));
  }

  private static Reply switchOff(Invocation call, boolean off) {
    call.draft().note(Note.BALANCER_OFF, off ? "true" : "");
    return Reply.done();
  }

  private static Reply remap(Invocation call) {
    Pool pool = call.map().pool(call.pg().pool()).orElseThrow();
    List<Integer> ids =
        call.args().list("id").stream().map(name -> call.osdNamed(name).id()).toList();
    if (ids.size() % 2 != 0 || ids.size() > 2 * pool.size()) {
      throw new ErrnoException(Errno.EINVAL, "give up to " + pool.size() + " pairs of OSDs");
    }
    List<PgOverride.Remap> remaps =
        IntStream.range(0, ids.size() / 2)
            .mapToObj(i -> new PgOverride.Remap(ids.get(2 * i), ids.get(2 * i + 1)))
            .toList();
    List<Integer> homes = new ArrayList<>(call.map().crushChoice(pool, call.pg().seed()));
    String choice = Placement.describe(homes);
    if (!remaps.stream().allMatch(remap -> remap.applyTo(homes))
        || !RuleReach.of(call.map(), pool.crushRule()).allows(homes)) {
      throw new ErrnoException(
          Errno.EINVAL,
          "CRUSH puts "
              + call.pg()
              + " on "
              + choice
              + "; each pair must replace one of those by an OSD that is in and that the rule allows");
    }
    return setRemaps(call, remaps, "set");
  }

  private static Reply setRemaps(Invocation call, List<PgOverride.Remap> remaps, String verb) {
    call.editor().putOverride(call.pg(), call.map().override(call.pg()).withRemaps(remaps));
    return Reply.status(verb + " " + call.pg() + " pg_upmap_items mapping");
  }
}
