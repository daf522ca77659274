package io.lazuli.monitor.command.cluster;

import io.lazuli.monitor.command.Command;
import io.lazuli.monitor.command.Invocation;
import io.lazuli.monitor.command.Json;
import io.lazuli.monitor.command.Reply;
import io.lazuli.monitor.command.Texts;
import io.lazuli.monitor.consensus.Quorum;
import io.lazuli.monitor.health.HealthCheck;
import io.lazuli.monitor.live.ClusterView;
import io.lazuli.monitor.osds.PortProbe;
import io.lazuli.monitor.state.ClusterState;
import io.lazuli.monitor.state.Note;
import io.lazuli.monitor.state.Roster;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.map.OsdInfo;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The monitors: who they are, who leads, and adding and removing them. */
public final class MonitorCommands {
  private MonitorCommands() {}

  public static List<Command> all() {
    return List.of(
        Command.of(
                "mon r",
                "fsid",
                "Shows the cluster's id.",
                call ->
                    Reply.of(
                        Json.of("fsid", call.state().fsid()), () -> call.state().fsid() + "\n"))
            .local(),
        Command.of(
                "mon r",
                "version",
                "Shows this monitor's version.",
                call -> Reply.of(Json.of("version", Release.VERSION), () -> Release.VERSION + "\n"))
            .local(),
        Command.of(
            "mon r",
            "versions",
            "Counts the running daemons by version.",
            MonitorCommands::versions),
        Command.of(
                "mon r",
                "mon_status",
                "Shows what one monitor knows, even without a quorum.",
                call -> Reply.json(ownStatus(call.view())))
            .local(),
        Command.of(
            "mon r",
            "quorum_status",
            "Shows the quorum and its leader.",
            call -> Reply.json(quorumStatus(call.view()))),
        Command.of(
            "mon r",
            "mon stat",
            "Shows the monitors and the quorum on one line.",
            MonitorCommands::stat),
        Command.of("mon r", "mon dump", "Lists the monitors.", MonitorCommands::dump),
        Command.of(
            "mon r",
            "mon getmap",
            "Writes the monitor map in Ceph's binary form.",
            call ->
                Reply.raw(ByteString.wrap(Encoder.toBytes(call.state().monMap()::encode)))
                    .withStatus("got monmap epoch " + call.state().roster().epoch())),
        Command.of(
            "mon r",
            "mon ok-to-stop <ids...>",
            "Says whether a quorum remains without these monitors.",
            MonitorCommands::okToStop),
        Command.of(
            "mon rw",
            "mon add <name> <addr> [raft_port:int]",
            "Adds a monitor that is running and waiting to join. Its Raft port defaults to the port after its address's.",
            MonitorCommands::add),
        Command.of(
            "mon rw",
            "mon rm|remove <name>",
            "Removes a monitor, if a quorum remains.",
            MonitorCommands::remove));
  }

  /** The answer to a ping. */
  public static String pingReport(ClusterView view) {
    String health =
        view.quorum().leader().isPresent()
            ? view.state().note(Note.HEALTH)
            : HealthCheck.Severity.HEALTH_ERR.name();
    return Json.write(
        Json.of("health", Json.of("status", health)).put("mon_status", ownStatus(view)), true);
  }

  static Json quorumFields(ClusterView view) {
    List<String> names = view.state().roster().names();
    List<String> present = names.stream().filter(view.quorum().members()::contains).toList();
    return Json.of("election_epoch", view.quorum().term())
        .put("quorum", present.stream().map(names::indexOf).toList())
        .put("quorum_names", present);
  }

  private static Json quorumStatus(ClusterView view) {
    return quorumFields(view)
        .put("quorum_leader_name", view.quorum().leader().orElse(""))
        .put("monmap", monMap(view.state()));
  }

  private static Json ownStatus(ClusterView view) {
    Quorum quorum = view.quorum();
    String role = quorum.isLeader() ? "leader" : quorum.leader().isPresent() ? "peon" : "probing";
    return Json.of("name", quorum.self())
        .put("rank", view.state().roster().names().indexOf(quorum.self()))
        .put("state", role)
        .putAll(quorumStatus(view));
  }

  private static Json monMap(ClusterState state) {
    Roster roster = state.roster();
    List<Json> mons = new ArrayList<>();
    for (Roster.Member member : roster.members()) {
      String address = member.address().socketText() + "/0";
      mons.add(
          Json.of("rank", mons.size())
              .put("name", member.name())
              .put("public_addrs", Texts.addressVector(member.address()))
              .put("addr", address)
              .put("public_addr", address)
              .put("raft_port", member.raftPort()));
    }
    return Json.of("epoch", roster.epoch())
        .put("fsid", state.fsid())
        .put("modified", roster.modified())
        .put("created", roster.created())
        .put("min_mon_release", Release.CEPH_NUMBER)
        .put("min_mon_release_name", Release.CEPH_NAME)
        .put("mons", mons);
  }

  private static Reply dump(Invocation call) {
    Roster roster = call.state().roster();
    List<String> lines =
        new ArrayList<>(
            List.of(
                "epoch " + roster.epoch(),
                "fsid " + call.state().fsid(),
                "last_changed " + Texts.time(roster.modified()),
                "created " + Texts.time(roster.created())));
    roster
        .members()
        .forEach(
            member ->
                lines.add(
                    roster.members().indexOf(member)
                        + ": "
                        + member.address()
                        + " mon."
                        + member.name()));
    List<Integer> ranks =
        call.view().quorum().members().stream().map(roster.names()::indexOf).sorted().toList();
    return Reply.of(monMap(call.state()).put("quorum", ranks), () -> Texts.lines(lines))
        .withStatus("dumped monmap epoch " + roster.epoch());
  }

  private static Reply stat(Invocation call) {
    Roster roster = call.state().roster();
    Quorum quorum = call.view().quorum();
    Json json =
        Json.of("epoch", roster.epoch())
            .put("num_mons", roster.members().size())
            .put("leader", quorum.self())
            .put(
                "quorum",
                quorum.members().stream()
                    .map(name -> Json.of("rank", roster.names().indexOf(name)).put("name", name))
                    .toList());
    String members =
        roster.members().stream()
            .map(member -> member.name() + "=" + member.address())
            .collect(Collectors.joining(","));
    return Reply.of(
        json,
        () ->
            "e%s: %d mons at {%s}, election epoch %d, leader %s, quorum %s\n"
                .formatted(
                    roster.epoch(),
                    roster.members().size(),
                    members,
                    quorum.term(),
                    quorum.self(),
                    String.join(",", quorum.members())));
  }

  private static Reply versions(Invocation call) {
    Map<String, Integer> mons = Map.of(Release.VERSION, call.view().quorum().members().size());
    Map<String, Integer> osds = new TreeMap<>();
    call.map().osds().stream()
        .filter(OsdInfo::isUp)
        .forEach(
            osd ->
                osds.merge(
                    call.state().osdMetadata(osd.id()).getOrDefault("ceph_version", "unknown"),
                    1,
                    Integer::sum));
    Map<String, Integer> overall = new TreeMap<>(mons);
    osds.forEach((version, count) -> overall.merge(version, count, Integer::sum));
    return Reply.json(Json.of("mon", mons).put("osd", osds).put("overall", overall));
  }

  private static Reply okToStop(Invocation call) {
    Roster roster = call.state().roster();
    requireQuorumWithout(call, call.args().list("ids"), roster.majority());
    return Reply.status(
        "quorum should be preserved after stopping " + String.join(",", call.args().list("ids")));
  }

  private static Reply add(Invocation call) {
    Roster roster = call.state().roster();
    InetSocketAddress socket = EntityAddress.parse(call.args().text("addr")).socket();
    Roster.Member member =
        new Roster.Member(
            call.args().text("name"),
            socket,
            call.args().number("raft_port", socket.getPort() + 1));
    if (roster.members().contains(member)) {
      return Reply.status("mon." + member.name() + " at " + member.address() + " already exists");
    }
    if (roster.members().stream()
        .anyMatch(other -> other.name().equals(member.name()) || other.socket().equals(socket))) {
      throw new ErrnoException(Errno.EEXIST, "another monitor has that name or address");
    }
    if (roster.members().size() >= Roster.MAX_MEMBERS) {
      throw new ErrnoException(
          Errno.ERANGE, "a cluster has at most " + Roster.MAX_MEMBERS + " monitors");
    }
    List<Roster.Member> members =
        Stream.concat(roster.members().stream(), Stream.of(member)).toList();
    if (PortProbe.refuses(member.raftAddress().socket()) || !call.membership().changeTo(members)) {
      throw new ErrnoException(
          Errno.ETIMEDOUT,
          "mon.%s does not answer at its Raft address %s; start it first, with this cluster's id and the key 'mon.'"
              .formatted(member.name(), member.raftAddress().socketText()));
    }
    call.draft().members(members);
    return Reply.status("adding mon." + member.name() + " at " + member.address());
  }

  /** The leader takes its vote away once the roster without it is committed. */
  private static Reply remove(Invocation call) {
    Roster roster = call.state().roster();
    String name = call.args().text("name");
    if (roster.member(name).isEmpty()) {
      return Reply.status("mon." + name + " does not exist or has already been removed");
    }
    if (roster.members().size() == 1) {
      throw new ErrnoException(Errno.EINVAL, "refusing removal of the last monitor, " + name);
    }
    List<Roster.Member> rest =
        roster.members().stream().filter(member -> !member.name().equals(name)).toList();
    requireQuorumWithout(call, List.of(name), rest.size() / 2 + 1);
    call.draft().members(rest);
    return Reply.status("removing mon." + name + ", there will be " + rest.size() + " monitors");
  }

  private static void requireQuorumWithout(Invocation call, List<String> names, int needed) {
    List<String> left =
        call.view().quorum().members().stream().filter(name -> !names.contains(name)).toList();
    if (left.size() < needed) {
      throw new ErrnoException(
          Errno.EBUSY,
          "without mon.%s, %s would be running, and a quorum needs %d"
              .formatted(
                  String.join(" and mon.", names),
                  left.isEmpty() ? "no monitor" : "only " + left,
                  needed));
    }
  }
}
