package io.lazuli.protocol.map;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.entity.EntityAddress;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;

/**
 * The monitors of a cluster as clients see them. The encoding is Ceph's.
 *
 * @param members in the order of their ranks
 */
public record MonMap(
    UUID fsid, Epoch epoch, Instant created, Instant modified, List<Member> members) {
  private static final int VERSION = 7;
  private static final int OLDEST_READER = 6;
  private static final int NEWEST_KNOWN = 9;
  private static final int NEWEST_KNOWN_MEMBER = 6;
  private static final int PACIFIC = 16;

  /** All releases up to Pacific; a stock client then waits for its configuration. */
  private static final long FEATURES = 0x7f;

  /** A monitor's name, such as "a", and where clients reach it. */
  public record Member(String name, EntityAddress address) {}

  public MonMap {
    members = List.copyOf(members);
  }

  public Optional<Member> member(String name) {
    return members.stream().filter(member -> member.name().equals(name)).findFirst();
  }

  public void encode(Encoder out) {
    Map<String, Member> byName = new LinkedHashMap<>();
    members.forEach(member -> byName.put(member.name(), member));
    int mark = out.begin(VERSION, OLDEST_READER);
    out.uuid(fsid).u32(epoch.value()).time(modified).time(created);
    out.versioned(1, 1, required -> required.u64(FEATURES));
    out.versioned(1, 1, optional -> optional.u64(0));
    out.map(byName, Encoder::string, MonMap::encodeMember);
    out.list(byName.keySet(), Encoder::string).u8(PACIFIC).end(mark);
  }

  /** Reads the map of Lazuli or of Ceph since Nautilus. */
  public static MonMap decode(Decoder in) {
    return in.versioned("monitor map", NEWEST_KNOWN, MonMap::decodeBody);
  }

  private static MonMap decodeBody(Decoder in, int version) {
    if (version < OLDEST_READER) {
      throw in.malformed("version " + version + " is from before msgr2");
    }
    UUID fsid = in.uuid();
    Epoch epoch = Epoch.decode(in);
    Instant modified = in.time();
    Instant created = in.time();
    in.skipVersioned();
    in.skipVersioned();
    Map<String, Member> byName = in.map(Decoder::string, MonMap::decodeMember);
    List<Member> ranked =
        in.list(
            rank ->
                Optional.ofNullable(byName.get(rank.string()))
                    .orElseThrow(() -> in.malformed("a rank names an unknown monitor")));
    return new MonMap(fsid, epoch, created, modified, ranked);
  }

  private static void encodeMember(Encoder out, Member member) {
    out.versioned(
        3,
        1,
        body -> {
          member.address().encodeAsVector(body.string(member.name()));
          body.u16(0);
        });
  }

  private static Member decodeMember(Decoder in) {
    return in.versioned(
        "monitor",
        NEWEST_KNOWN_MEMBER,
        (body, version) -> new Member(body.string(), EntityAddress.decodeMsgr2(body)));
  }
}
