package io.lazuli.rados.internal.step;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.op.OpArguments;
import io.lazuli.protocol.op.OpCode;
import io.lazuli.protocol.op.OpTarget;
import io.lazuli.protocol.op.OsdOp;
import io.lazuli.rados.admin.ScrubReport;
import io.lazuli.rados.listing.ObjectEntry;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.Function;

/** Fetches pages of what a placement group's last scrub found. */
public final class ScrubSteps {
  /** A page with fewer findings is the last. */
  public static final int PAGE_SIZE = 256;

  private static final long COPY_MISSING = 1 << 1;
  private static final Map<Integer, String> COPY_ERRORS =
      Map.ofEntries(
          Map.entry(1, "missing"),
          Map.entry(2, "stat_error"),
          Map.entry(3, "read_error"),
          Map.entry(9, "data_digest_mismatch_info"),
          Map.entry(10, "omap_digest_mismatch_info"),
          Map.entry(11, "size_mismatch_info"),
          Map.entry(12, "ec_hash_error"),
          Map.entry(13, "ec_size_error"),
          Map.entry(14, "info_missing"),
          Map.entry(15, "info_corrupted"),
          Map.entry(16, "snapset_missing"),
          Map.entry(17, "snapset_corrupted"),
          Map.entry(18, "obj_size_info_mismatch"),
          Map.entry(19, "hinfo_missing"),
          Map.entry(20, "hinfo_corrupted"));
  private static final Map<Integer, String> OBJECT_ERRORS =
      Map.of(
          1, "object_info_inconsistency",
          4, "data_digest_mismatch",
          5, "omap_digest_mismatch",
          6, "size_mismatch",
          7, "attr_value_mismatch",
          8, "attr_name_mismatch",
          9, "snapset_inconsistency",
          10, "hinfo_inconsistency",
          11, "size_too_large");
  private static final Map<Integer, String> SNAPSHOT_ERRORS =
      Map.of(
          0, "snapset_missing",
          1, "snapset_corrupted",
          2, "clone_missing",
          3, "snapset_error",
          5, "headless",
          6, "size_mismatch",
          7, "info_missing",
          8, "info_corrupted",
          9, "extra_clones");

  /** Names a finding, and so the place after which a page starts. */
  public record Subject(ObjectEntry object, long snapshot) {
    public static final Subject BEFORE_ALL = new Subject(new ObjectEntry("", "", ""), 0);
  }

  /** Some findings of the scrub that {@code epoch} names. */
  public record Page<T>(int epoch, List<T> findings) {}

  private ScrubSteps() {}

  public static Step<Page<ScrubReport.DamagedObject>> objects(Subject after) {
    return page(false, after, ScrubSteps::readObject);
  }

  public static Step<Page<ScrubReport.SnapshotSet>> snapshotSets(Subject after) {
    return page(true, after, ScrubSteps::readSnapshotSet);
  }

  private static <T> Step<Page<T>> page(
      boolean snapshotSets, Subject after, Function<Decoder, T> finding) {
    OsdOp op =
        OsdOp.of(
            OpCode.SCRUB_LIST,
            OpArguments.NONE,
            Wire.encode(
                out -> {
                  int mark = out.begin(1, 1);
                  out.u32(0).u32(snapshotSets ? 1 : 0);
                  out.byteString(Wire.name(after.object().name()));
                  out.byteString(Wire.name(after.object().namespace()));
                  out.u64(after.snapshot()).u64(PAGE_SIZE).end(mark);
                }));
    return Step.decoding(
        op,
        in ->
            in.versioned(
                "scrub report",
                1,
                (body, version) ->
                    new Page<>(body.u32(), body.list(item -> item.sized("finding", finding)))));
  }

  private static ScrubReport.DamagedObject readObject(Decoder whole) {
    return whole.versioned(
        "damaged object",
        2,
        (in, version) -> {
          List<String> errors = names(in.u64(), OBJECT_ERRORS);
          Subject subject = readSubject(in);
          return new ScrubReport.DamagedObject(
              subject.object(),
              subject.snapshot(),
              in.u64(),
              errors,
              in.list(ScrubSteps::readCopy));
        });
  }

  private static ScrubReport.Copy readCopy(Decoder in) {
    Decoder.Envelope holder = in.begin("holder", 1);
    int osd = in.u32();
    int place = in.i8();
    in.end(holder);
    Decoder.Envelope details = in.begin("copy", 3);
    long errors = in.u64();
    boolean isPrimary = in.bool();
    long size = -1;
    OptionalInt omapDigest = OptionalInt.empty();
    OptionalInt dataDigest = OptionalInt.empty();
    if ((errors & COPY_MISSING) == 0) {
      in.map(Decoder::string, Decoder::bytes); // The stored attributes.
      size = in.u64();
      omapDigest = readDigest(in);
      dataDigest = readDigest(in);
    }
    in.end(details);
    return new ScrubReport.Copy(
        osd,
        place == OpTarget.NO_SHARD ? OptionalInt.empty() : OptionalInt.of(place),
        isPrimary,
        names(errors, COPY_ERRORS),
        size < 0 ? OptionalLong.empty() : OptionalLong.of(size),
        dataDigest,
        omapDigest);
  }

  private static OptionalInt readDigest(Decoder in) {
    boolean isKnown = in.bool();
    int digest = in.u32();
    return isKnown ? OptionalInt.of(digest) : OptionalInt.empty();
  }

  private static ScrubReport.SnapshotSet readSnapshotSet(Decoder whole) {
    return whole.versioned(
        "snapshot set",
        2,
        (in, version) -> {
          List<String> errors = names(in.u64(), SNAPSHOT_ERRORS);
          Subject subject = readSubject(in);
          return new ScrubReport.SnapshotSet(
              subject.object(),
              subject.snapshot(),
              errors,
              in.list(Decoder::u64),
              in.list(Decoder::u64));
        });
  }

  private static Subject readSubject(Decoder whole) {
    return whole.versioned(
        "object",
        1,
        (in, version) -> {
          String name = Wire.readName(in);
          return new Subject(new ObjectEntry(Wire.readName(in), name, Wire.readName(in)), in.u64());
        });
  }

  private static List<String> names(long bits, Map<Integer, String> byBit) {
    List<String> names = new ArrayList<>();
    for (long rest = bits; rest != 0; rest &= rest - 1) {
      int bit = Long.numberOfTrailingZeros(rest);
      names.add(byBit.getOrDefault(bit, "error_" + bit));
    }
    return List.copyOf(names);
  }
}
