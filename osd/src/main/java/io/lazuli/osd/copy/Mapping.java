package io.lazuli.osd.copy;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.osd.log.Fields;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Placement;
import io.lazuli.protocol.map.Pool;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that a map says about one PG and that its members must agree on. An interval is a run of
 * epochs with equal mappings.
 *
 * @param up where the PG belongs, its preferred primary first
 * @param acting who serves it, the primary first
 * @param bits how many low bits of their hashes its objects share; a split raises it
 * @param newestBoot when the last of these OSDs came up, so that a restart ends the interval
 */
public record Mapping(
    List<Member> up, List<Member> acting, int size, int minSize, int bits, Epoch newestBoot) {

  /** The mapping of a PG, or of its ancestor if the pool was still smaller in that map. */
  public static Mapping of(OsdMap map, Pool pool, int seed) {
    PgId pg = pool.pgOf(seed);
    Placement placement = map.placement(pg);
    List<Member> up = members(pool, placement.up(), placement.upPrimary());
    List<Member> acting = members(pool, placement.acting(), placement.primary());
    Epoch newestBoot = Epoch.max(newestBoot(map, up), newestBoot(map, acting));
    return new Mapping(
        up, acting, pool.size(), pool.minSize(), pg.splitBits(pool.pgCount()), newestBoot);
  }

  static Mapping decode(Decoder in) {
    return new Mapping(
        Fields.list(in, Member::decode),
        Fields.list(in, Member::decode),
        in.bounded(Pool.MAX_SIZE),
        in.bounded(Pool.MAX_SIZE),
        in.bounded(Integer.SIZE),
        Fields.epoch(in));
  }

  void encode(Encoder out) {
    Fields.put(out, up, Member::encode);
    Fields.put(out, acting, Member::encode);
    Fields.put(out.varint(size).varint(minSize).varint(bits), newestBoot);
  }

  /** Null while none of the PG's OSDs is up. */
  public @Nullable Member primary() {
    return acting.isEmpty() ? null : acting.get(0);
  }

  /** {@link Placement#NO_PRIMARY} if there is none. */
  public int primaryOsd() {
    return acting.isEmpty() ? Placement.NO_PRIMARY : acting.get(0).osd();
  }

  public boolean isPrimary(Member member) {
    return member.equals(primary());
  }

  /** Whether a copy is in either set. Any other is a stray. */
  public boolean includes(Member member) {
    return acting.contains(member) || up.contains(member);
  }

  /** Whether enough OSDs are acting to serve clients. */
  public boolean canServe() {
    return !acting.isEmpty() && acting.size() >= minSize;
  }

  private static List<Member> members(Pool pool, List<Integer> osds, int primary) {
    List<Member> members = new ArrayList<>(osds.size());
    for (int position = 0; position < osds.size(); position++) {
      int osd = osds.get(position);
      if (osd != Placement.NONE) {
        Member member = new Member(osd, pool.isErasure() ? position : ObjectId.NO_SHARD);
        members.add(position == osds.indexOf(primary) ? 0 : members.size(), member);
      }
    }
    return List.copyOf(members);
  }

  private static Epoch newestBoot(OsdMap map, List<Member> members) {
    Epoch newest = Epoch.ZERO;
    for (Member member : members) {
      newest = Epoch.max(newest, map.osd(member.osd()).map(OsdInfo::upFrom).orElse(Epoch.ZERO));
    }
    return newest;
  }
}
