package io.lazuli.protocol.map.codec;

import io.lazuli.crush.Bucket;
import io.lazuli.crush.CrushMap;
import io.lazuli.crush.Rule;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;

/** A CRUSH map: types, buckets, device classes, rules and the number of retries. */
final class CrushCodec {
  private static final int VERSION = 1;
  private static final int TAKE = 1;
  private static final int CHOOSE = 2;
  private static final int SET_CHOOSE_TRIES = 3;
  private static final int SET_LEAF_TRIES = 4;
  private static final int EMIT = 5;

  private CrushCodec() {}

  static void encode(Encoder out, CrushMap crush) {
    int mark = out.begin(VERSION, VERSION);
    out.map(crush.types(), Encoder::u32, Encoder::string)
        .list(crush.buckets(), CrushCodec::encodeBucket)
        .map(crush.deviceClasses(), Encoder::u32, Encoder::string)
        .list(crush.rules(), CrushCodec::encodeRule)
        .u32(crush.retries())
        .end(mark);
  }

  static CrushMap decode(Decoder outer) {
    return outer.versioned(
        "CRUSH map",
        VERSION,
        (in, version) ->
            new CrushMap(
                in.map(Decoder::u32, Decoder::string),
                in.list(CrushCodec::decodeBucket),
                in.map(Decoder::u32, Decoder::string),
                in.list(rule -> new Rule(in.u32(), in.string(), in.list(CrushCodec::decodeStep))),
                in.u32()));
  }

  private static void encodeBucket(Encoder out, Bucket bucket) {
    out.u32(bucket.id()).string(bucket.name()).u32(bucket.type());
    out.list(bucket.items(), (o, item) -> o.u32(item.id()).u64(item.weight()));
  }

  private static Bucket decodeBucket(Decoder in) {
    return new Bucket(
        in.u32(), in.string(), in.u32(), in.list(item -> new Bucket.Item(in.u32(), in.u64())));
  }

  private static void encodeRule(Encoder out, Rule rule) {
    out.u32(rule.id()).string(rule.name()).list(rule.steps(), CrushCodec::encodeStep);
  }

  private static void encodeStep(Encoder out, Rule.Step step) {
    if (step instanceof Rule.Take take) {
      out.u8(TAKE).u32(take.item()).string(take.deviceClass());
    } else if (step instanceof Rule.Choose choose) {
      out.u8(CHOOSE).bool(choose.mode() == Rule.Mode.INDEP);
      out.u32(choose.count()).u32(choose.type()).bool(choose.toLeaf());
    } else if (step instanceof Rule.SetChooseTries set) {
      out.u8(SET_CHOOSE_TRIES).u32(set.tries());
    } else if (step instanceof Rule.SetLeafTries set) {
      out.u8(SET_LEAF_TRIES).u32(set.tries());
    } else {
      out.u8(EMIT);
    }
  }

  private static Rule.Step decodeStep(Decoder in) {
    int code = in.u8();
    return switch (code) {
      case TAKE -> new Rule.Take(in.u32(), in.string());
      case CHOOSE ->
          new Rule.Choose(
              in.bool() ? Rule.Mode.INDEP : Rule.Mode.FIRSTN, in.u32(), in.u32(), in.bool());
      case SET_CHOOSE_TRIES -> new Rule.SetChooseTries(in.u32());
      case SET_LEAF_TRIES -> new Rule.SetLeafTries(in.u32());
      case EMIT -> new Rule.Emit();
      default -> throw in.malformed("unknown rule step " + code);
    };
  }
}
