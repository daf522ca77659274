package io.lazuli.monitor.state;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.map.Epoch;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** The monitors, in the order of their ranks. Clients get it as a {@link MonMap}. */
public record Roster(Epoch epoch, Instant created, Instant modified, List<Member> members) {
  public static final Roster EMPTY =
      new Roster(Epoch.ZERO, Instant.EPOCH, Instant.EPOCH, List.of());
  public static final int MAX_MEMBERS = 9;

  private static final int VERSION = 1;

  /**
   * One monitor.
   *
   * @param socket where clients and OSDs reach it
   * @param raftPort where the other monitors reach it, on the same IP address
   */
  public record Member(String name, InetSocketAddress socket, int raftPort) {
    public Member {
      Names.require("monitor", name);
      if (socket.isUnresolved()
          || socket.getAddress().isAnyLocalAddress()
          || socket.getPort() == 0
          || raftPort < 1
          || raftPort > 0xffff
          || raftPort == socket.getPort()) {
        throw new IllegalArgumentException(
            "mon." + name + " needs an IP address that others can reach, and two different ports");
      }
    }

    public EntityAddress address() {
      return EntityAddress.of(socket, 0);
    }

    public EntityAddress raftAddress() {
      return EntityAddress.of(new InetSocketAddress(socket.getAddress(), raftPort), 0);
    }

    public void encode(Encoder out) {
      address().encode(out.string(name));
      out.u16(raftPort);
    }

    public static Member decode(Decoder in) {
      return new Member(in.string(), EntityAddress.decode(in).socket(), in.u16());
    }
  }

  public Roster {
    members = List.copyOf(members);
  }

  public List<String> names() {
    return members.stream().map(Member::name).toList();
  }

  public Optional<Member> member(String name) {
    return members.stream().filter(member -> member.name.equals(name)).findFirst();
  }

  /** How many monitors must agree on a change. */
  public int majority() {
    return members.size() / 2 + 1;
  }

  /** The next epoch. */
  public Roster withMembers(List<Member> changed, Instant now) {
    return new Roster(epoch.next(), members.isEmpty() ? now : created, now, changed);
  }

  void encode(Encoder out) {
    out.versioned(
        VERSION,
        VERSION,
        body ->
            body.u32(epoch.value())
                .time(created)
                .time(modified)
                .list(members, (o, member) -> member.encode(o)));
  }

  static Roster decode(Decoder outer) {
    return outer.versioned(
        "roster",
        VERSION,
        (in, version) ->
            new Roster(Epoch.decode(in), in.time(), in.time(), in.list(Member::decode)));
  }
}
