package io.lazuli.protocol.map.ceph;

import io.lazuli.crush.Bucket;
import io.lazuli.crush.CrushMap;
import io.lazuli.crush.Rule;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Ceph's binary CRUSH map, for straw2 buckets and the current tunables. */
final class CephCrushCodec {
  private static final int MAGIC = 0x10000;
  private static final int STRAW2 = 5;
  private static final int ALLOWED_ALGORITHMS = 54;
  private static final long MAX_WEIGHT = 0xffff_ffffL;
  private static final int MAX_TRIES = 10_000;

  private static final int TAKE = 1;
  private static final int CHOOSE_FIRSTN = 2;
  private static final int CHOOSE_INDEP = 3;
  private static final int EMIT = 4;
  private static final int CHOOSELEAF_FIRSTN = 6;
  private static final int CHOOSELEAF_INDEP = 7;
  private static final int SET_CHOOSE_TRIES = 8;
  private static final int SET_CHOOSELEAF_TRIES = 9;

  private CephCrushCodec() {}

  /**
   * Device classes do not restrict the rules written here. Stock clients are told every PG's OSDs
   * anyway, and use the hierarchy only to find the nearest replica.
   */
  static void encode(Encoder out, CrushMap crush, int osdSlots) {
    int bucketSlots = -crush.buckets().stream().mapToInt(Bucket::id).min().orElse(0);
    int ruleSlots = crush.rules().stream().mapToInt(Rule::id).max().orElse(-1) + 1;
    Map<Integer, String> itemNames = new TreeMap<>();
    Map<Integer, String> ruleNames = new TreeMap<>();
    for (Bucket bucket : crush.buckets()) {
      itemNames.put(bucket.id(), bucket.name());
      bucket.items().forEach(item -> itemNames.put(item.id(), crush.nameOf(item.id())));
    }
    crush.rules().forEach(rule -> ruleNames.put(rule.id(), rule.name()));

    out.u32(MAGIC).u32(bucketSlots).u32(ruleSlots).u32(osdSlots);
    for (int slot = 0; slot < bucketSlots; slot++) {
      crush.bucket(~slot).ifPresentOrElse(bucket -> encodeBucket(out, bucket), () -> out.u32(0));
    }
    for (int id = 0; id < ruleSlots; id++) {
      crush.rule(id).ifPresentOrElse(rule -> encodeRule(out, rule), () -> out.u32(0));
    }
    for (Map<Integer, String> names : List.of(crush.types(), itemNames, ruleNames)) {
      out.map(names, Encoder::u32, Encoder::string);
    }
    out.u32(0).u32(0).u32(crush.retries()).u32(1).u8(1).u8(1).u32(ALLOWED_ALGORITHMS).u8(1);
  }

  static CrushMap decode(Decoder in) {
    if (in.u32() != MAGIC) {
      throw in.malformed("not a CRUSH map");
    }
    int bucketSlots = in.count(Integer.BYTES);
    int ruleSlots = in.count(Integer.BYTES);
    in.skip(Integer.BYTES);
    List<Bucket> unnamed = new ArrayList<>();
    for (int slot = 0; slot < bucketSlots; slot++) {
      decodeBucket(in).ifPresent(unnamed::add);
    }
    Map<Integer, List<Rule.Step>> programs = new HashMap<>();
    for (int id = 0; id < ruleSlots; id++) {
      if (in.u32() != 0) {
        programs.put(id, decodeSteps(in));
      }
    }
    Map<Integer, String> types = in.map(Decoder::u32, Decoder::string);
    Map<Integer, String> itemNames = in.map(Decoder::u32, Decoder::string);
    Map<Integer, String> ruleNames = in.map(Decoder::u32, Decoder::string);
    int retries = decodeTunables(in);
    Map<Integer, String> classes = in.hasRemaining() ? decodeClasses(in) : Map.of();

    List<Bucket> buckets = new ArrayList<>();
    for (Bucket bucket : unnamed) {
      String name = itemNames.getOrDefault(bucket.id(), "");
      buckets.add(new Bucket(bucket.id(), name, bucket.type(), bucket.items()));
    }
    List<Rule> rules = new ArrayList<>();
    programs.forEach((id, steps) -> rules.add(new Rule(id, ruleNames.getOrDefault(id, ""), steps)));
    return new CrushMap(types, buckets, classes, rules, retries);
  }

  private static void encodeBucket(Encoder out, Bucket bucket) {
    out.u32(STRAW2).u32(bucket.id()).u16(bucket.type()).u8(STRAW2).u8(0);
    out.u32((int) Math.min(bucket.weight(), MAX_WEIGHT));
    out.list(bucket.items(), (o, item) -> o.u32(item.id()));
    bucket.items().forEach(item -> out.u32((int) Math.min(item.weight(), MAX_WEIGHT)));
  }

  private static Optional<Bucket> decodeBucket(Decoder in) {
    int algorithm = in.u32();
    if (algorithm == 0) {
      return Optional.empty();
    }
    if (algorithm != STRAW2) {
      throw in.malformed(
          "only straw2 buckets are supported; run 'ceph osd crush set-all-straw-buckets-to-straw2'");
    }
    int id = in.u32();
    int type = in.u16();
    in.skip(2 + Integer.BYTES);
    List<Bucket.Item> items = new ArrayList<>();
    for (int item : in.list(Decoder::u32)) {
      items.add(new Bucket.Item(item, Integer.toUnsignedLong(in.u32())));
    }
    return Optional.of(new Bucket(id, "", type, items));
  }

  private static void encodeRule(Encoder out, Rule rule) {
    int poolType = rule.keepsPositions() ? CephPoolCodec.ERASURE : CephPoolCodec.REPLICATED;
    out.u32(1).u32(rule.steps().size()).u8(rule.id()).u8(poolType).u8(1).u8(0xff);
    for (Rule.Step step : rule.steps()) {
      if (step instanceof Rule.Take take) {
        out.u32(TAKE).u32(take.item()).u32(0);
      } else if (step instanceof Rule.Choose choose) {
        out.u32(codeOf(choose)).u32(choose.count()).u32(choose.type());
      } else if (step instanceof Rule.SetChooseTries set) {
        out.u32(SET_CHOOSE_TRIES).u32(set.tries()).u32(0);
      } else if (step instanceof Rule.SetLeafTries set) {
        out.u32(SET_CHOOSELEAF_TRIES).u32(set.tries()).u32(0);
      } else {
        out.u32(EMIT).u32(0).u32(0);
      }
    }
  }

  private static int codeOf(Rule.Choose choose) {
    return switch (choose.mode()) {
      case FIRSTN -> choose.toLeaf() ? CHOOSELEAF_FIRSTN : CHOOSE_FIRSTN;
      case INDEP -> choose.toLeaf() ? CHOOSELEAF_INDEP : CHOOSE_INDEP;
    };
  }

  private static List<Rule.Step> decodeSteps(Decoder in) {
    int count = in.count(3 * Integer.BYTES);
    in.skip(Integer.BYTES);
    List<Rule.Step> steps = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int code = in.u32();
      int first = in.u32();
      int second = in.u32();
      steps.add(
          switch (code) {
            case TAKE -> new Rule.Take(first, "");
            case CHOOSE_FIRSTN, CHOOSELEAF_FIRSTN ->
                new Rule.Choose(Rule.Mode.FIRSTN, first, second, code == CHOOSELEAF_FIRSTN);
            case CHOOSE_INDEP, CHOOSELEAF_INDEP ->
                new Rule.Choose(Rule.Mode.INDEP, first, second, code == CHOOSELEAF_INDEP);
            case SET_CHOOSE_TRIES -> new Rule.SetChooseTries(Math.min(first, MAX_TRIES));
            case SET_CHOOSELEAF_TRIES -> new Rule.SetLeafTries(Math.min(first, MAX_TRIES));
            case EMIT -> new Rule.Emit();
            default -> throw in.malformed("the rule step " + code + " is not supported");
          });
    }
    return steps;
  }

  private static int decodeTunables(Decoder in) {
    boolean retriesLocally = in.u64() != 0;
    int retries = in.u32();
    boolean descendsOnce = in.u32() == 1;
    boolean variesAttempts = in.u8() == 1;
    in.skip(1 + Integer.BYTES);
    boolean isStable = in.u8() == 1;
    if (retriesLocally || !descendsOnce || !variesAttempts || !isStable) {
      throw in.malformed("tunables from before Jewel; run 'ceph osd crush tunables optimal'");
    }
    return Math.min(retries, MAX_TRIES);
  }

  private static Map<Integer, String> decodeClasses(Decoder in) {
    Map<Integer, Integer> classIds = in.map(Decoder::u32, Decoder::u32);
    Map<Integer, String> classNames = in.map(Decoder::u32, Decoder::string);
    in.map(Decoder::u32, shadows -> shadows.map(Decoder::u32, Decoder::u32));
    if (in.hasRemaining() && in.u32() != 0) {
      throw in.malformed("weight sets are not supported; use the balancer's upmap mode");
    }
    Map<Integer, String> classes = new HashMap<>();
    classIds.forEach((item, id) -> classes.put(item, classNames.getOrDefault(id, "")));
    classes.keySet().removeIf(item -> item < 0);
    return classes;
  }
}
