package io.lazuli.monitor.command.osd;

import io.lazuli.crush.Weights;
import io.lazuli.monitor.command.Command;
import io.lazuli.monitor.command.Invocation;
import io.lazuli.monitor.command.Json;
import io.lazuli.monitor.command.Reply;
import io.lazuli.monitor.state.Table;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdFlag;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Placement;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The commands that change one OSD's state, or ask whether that would be safe. */
public final class OsdCommands {
  private static final String SURE = " [--yes_i_really_mean_it]";

  private OsdCommands() {}

  public static List<Command> all() {
    return List.of(
        Command.of(
            "osd rw",
            "osd create [uuid] [id:osd]",
            "Gives a device an OSD id: the one it has, or the lowest free.",
            OsdCommands::create),
        Command.of("osd rw", "osd in <ids...>", "Lets OSDs hold data again.", OsdCommands::markIn),
        Command.of(
            "osd rw", "osd out <ids...>" + SURE, "Moves all data off OSDs.", OsdCommands::markOut),
        Command.of(
            "osd rw",
            "osd down <ids...> [--definitely_dead]",
            "Marks OSDs down. One that is running boots again.",
            OsdCommands::markDown),
        Command.of(
            "osd rw",
            "osd reweight <id:osd> <weight:float>" + SURE,
            "Sets the share, from 0 to 1, of its CRUSH load that an OSD takes.",
            OsdCommands::reweight),
        Command.of(
            "osd rw",
            "osd primary-affinity <id:osd> <weight:float>",
            "Sets how readily, from 0 to 1, an OSD becomes primary.",
            OsdCommands::setAffinity),
        Command.of(
            "osd rw",
            "osd lost <id:osd>" + SURE,
            "Lets PGs go on without the writes that only this OSD had.",
            OsdCommands::markLost),
        Command.of(
            "osd rw",
            "osd destroy <id:osd> [--force]" + SURE,
            "Gives up an OSD's device and key, but keeps its id and place for a new device.",
            OsdCommands::destroy),
        Command.of(
            "osd rw",
            "osd purge <id:osd> [--force]" + SURE,
            "Removes a stopped OSD altogether.",
            call -> purge(call, call.args().list("id"))),
        Command.of(
            "osd rw",
            "osd purge-new <id:osd>" + SURE,
            "Purges an OSD that has never booted.",
            OsdCommands::purgeNew),
        Command.of(
            "osd rw",
            "osd rm <ids...>" + SURE,
            "Purges several OSDs.",
            call -> purge(call, call.args().list("ids"))),
        Command.of(
            "osd r",
            "osd ok-to-stop <ids...>",
            "Says whether every PG stays active without these OSDs.",
            OsdCommands::okToStop),
        Command.of(
            "osd r",
            "osd safe-to-destroy <ids...>",
            "Says whether no PG needs these OSDs' data.",
            OsdCommands::safeToDestroy));
  }

  private static Reply create(Invocation call) {
    UUID uuid = call.args().optional("uuid").map(UUID::fromString).orElse(OsdInfo.NO_UUID);
    OptionalInt wanted = Invocation.osdId(call.args().text("id"));
    Optional<OsdInfo> same =
        call.map().osds().stream()
            .filter(osd -> osd.uuid().equals(uuid) && !uuid.equals(OsdInfo.NO_UUID))
            .findAny();
    int id =
        same.map(OsdInfo::id).orElseGet(() -> wanted.orElseGet(() -> lowestFreeId(call.map())));
    if (wanted.orElse(id) != id) {
      throw new ErrnoException(Errno.EEXIST, "the device " + uuid + " is osd." + id + " already");
    }
    if (same.isEmpty()) {
      Optional<OsdInfo> holder = call.map().osd(id);
      if (holder.isPresent() && !holder.get().has(OsdFlag.DESTROYED)) {
        throw new ErrnoException(
            Errno.EEXIST, "osd." + id + " is another device; destroy or purge it first");
      }
      call.editor()
          .putOsd(
              holder
                  .map(
                      old ->
                          old.withUuid(uuid)
                              .withFlag(OsdFlag.DESTROYED, false)
                              .withFlag(OsdFlag.NEW, true))
                  .orElseGet(() -> OsdInfo.unbooted(id, uuid)));
    }
    return Reply.of(Json.of("osdid", id), () -> id + "\n");
  }

  private static int lowestFreeId(OsdMap map) {
    return IntStream.rangeClosed(0, map.osdSlots())
        .filter(id -> map.osd(id).isEmpty())
        .findFirst()
        .orElseThrow();
  }

  private static Reply markIn(Invocation call) {
    return mark(call, "in", OsdInfo::isIn, osd -> call.editor().markIn(osd.id()));
  }

  private static Reply markOut(Invocation call) {
    Reply reply =
        mark(
            call,
            "out",
            osd -> !osd.isIn() && !osd.has(OsdFlag.AUTOOUT),
            osd -> call.editor().markOut(osd.id()));
    // Marking out what is down already takes nothing away.
    if (call.osds("ids").stream().anyMatch(OsdInfo::isUp)) {
      Safety.requireRoomForEveryPool(call);
    }
    return reply;
  }

  private static Reply markDown(Invocation call) {
    return call.args().flag("definitely_dead")
        ? mark(call, "down", OsdInfo::isDead, osd -> call.editor().markDead(osd.id()))
        : mark(call, "down", osd -> !osd.isUp(), osd -> call.editor().markDown(osd.id()));
  }

  private static Reply mark(
      Invocation call, String word, Predicate<OsdInfo> isAlready, Consumer<OsdInfo> change) {
    List<String> outcomes = new ArrayList<>();
    for (OsdInfo osd : call.osds("ids")) {
      if (isAlready.test(osd)) {
        outcomes.add("osd." + osd.id() + " is already " + word + ".");
      } else {
        change.accept(osd);
        outcomes.add("marked " + word + " osd." + osd.id() + ".");
      }
    }
    return Reply.status(String.join(" ", outcomes));
  }

  private static Reply reweight(Invocation call) {
    int id = call.osd("id").id();
    call.editor().reweight(id, share(call));
    Safety.requireRoomForEveryPool(call);
    return Reply.status("reweighted osd." + id + " to " + call.args().text("weight"));
  }

  private static Reply setAffinity(Invocation call) {
    OsdInfo osd = call.osd("id");
    call.editor().putOsd(osd.withPrimaryAffinity(share(call)));
    return Reply.status(
        "set osd." + osd.id() + " primary-affinity to " + call.args().text("weight"));
  }

  private static int share(Invocation call) {
    if (call.args().decimal("weight") > 1) {
      throw new ErrnoException(Errno.EINVAL, "the weight must be from 0 to 1");
    }
    return (int) Weights.of(call.args().decimal("weight"));
  }

  private static Reply markLost(Invocation call) {
    OsdInfo osd = requireDown(call.osd("id"));
    call.requireConfirmation("writes that only osd." + osd.id() + " had are lost for good");
    call.editor().markLost(osd.id());
    return Reply.status("marked osd lost in epoch " + call.editor().epoch());
  }

  private static Reply destroy(Invocation call) {
    OsdInfo osd = call.osd("id");
    giveUp(osd, call);
    call.editor().putOsd(osd.withFlag(OsdFlag.DESTROYED, true)).markLost(osd.id());
    return Reply.status("destroyed osd." + osd.id());
  }

  private static Reply purge(Invocation call, List<String> names) {
    List<String> outcomes = new ArrayList<>();
    for (String name : names) {
      OptionalInt id = Invocation.osdId(name);
      if (id.isPresent() && call.map().osd(id.getAsInt()).isEmpty()) {
        outcomes.add("osd." + id.getAsInt() + " does not exist");
      } else {
        OsdInfo osd = call.osdNamed(name);
        giveUp(osd, call);
        call.editor().removeOsd(osd.id());
        outcomes.add("purged osd." + osd.id());
      }
    }
    return Reply.status(String.join(", ", outcomes));
  }

  private static Reply purgeNew(Invocation call) {
    int id = Invocation.osdId(call.args().text("id")).orElseThrow();
    if (call.map().osd(id).filter(osd -> !osd.upFrom().equals(Epoch.ZERO)).isPresent()) {
      throw new ErrnoException(
          Errno.EPERM,
          "osd." + id + " has booted before; an administrator can use 'ceph osd purge'");
    }
    return purge(call, call.args().list("id"));
  }

  private static void giveUp(OsdInfo osd, Invocation call) {
    Safety.objectionToDestroying(requireDown(osd), call.view())
        .ifPresent(call::requireConfirmation);
    call.draft().remove(Table.KEYS, EntityName.osd(osd.id()).toString());
    call.draft().remove(Table.OSD_METADATA, Integer.toString(osd.id()));
  }

  private static OsdInfo requireDown(OsdInfo osd) {
    if (osd.isUp()) {
      throw new ErrnoException(Errno.EBUSY, "osd." + osd.id() + " is not down; stop it first");
    }
    return osd;
  }

  private static Reply okToStop(Invocation call) {
    Set<Integer> osds =
        call.osds("ids").stream().map(OsdInfo::id).collect(Collectors.toCollection(TreeSet::new));
    List<PgId> stopped = Safety.pgsStoppedWithout(osds, call.view());
    if (!stopped.isEmpty()) {
      throw new ErrnoException(
          Errno.EBUSY,
          "unsafe to stop osd(s) at this time (%d PGs are or would become offline, such as %s)"
              .formatted(stopped.size(), stopped.get(0)));
    }
    return Reply.json(Json.of("ok_to_stop", true).put("osds", osds).put("num_not_ok_pgs", 0));
  }

  private static Reply safeToDestroy(Invocation call) {
    List<OsdInfo> osds = call.osds("ids");
    for (OsdInfo osd : osds) {
      Safety.objectionToDestroying(osd, call.view())
          .ifPresent(
              objection -> {
                throw new ErrnoException(Errno.EBUSY, objection);
              });
    }
    List<Integer> ids = osds.stream().map(OsdInfo::id).toList();
    return Reply.of(Json.of("safe_to_destroy", ids), () -> "")
        .withStatus(
            "OSD(s) "
                + Placement.describe(ids)
                + " are safe to destroy without reducing data durability.");
  }
}
