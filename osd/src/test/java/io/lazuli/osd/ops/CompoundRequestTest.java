package io.lazuli.osd.ops;

import static io.lazuli.bluestore.ObjectId.HEAD;
import static io.lazuli.protocol.encoding.Errno.EINVAL;
import static io.lazuli.protocol.encoding.Errno.ENOENT;
import static io.lazuli.protocol.encoding.Errno.EOVERFLOW;
import static io.lazuli.protocol.encoding.Errno.ERANGE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.osd.object.Limits;
import io.lazuli.osd.task.Outcome;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.op.OpArguments;
import io.lazuli.protocol.op.OpCode;
import io.lazuli.protocol.op.OpFlags;
import io.lazuli.protocol.op.OsdOp;
import io.lazuli.protocol.op.OsdOpRequest;
import io.lazuli.protocol.op.RequestFlags;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CompoundRequestTest {
  private static final int SEEDS = Integer.getInteger("lazuli.seeds", 300);

  private final ObjectRig rig = new ObjectRig();

  @Test
  void stepsInOneRequestSeeWhatTheyWouldInSeparateRequests() {
    for (int seed = 0; seed < SEEDS; seed++) {
      Random random = new Random(seed);
      String together = "together" + seed;
      String apart = "apart" + seed;
      for (int i = 0; i < 25; i++) {
        OsdOp step = Ops.randomWrite(random);
        rig.run(together, step);
        rig.run(apart, step);
      }
      List<OsdOp> steps = new ArrayList<>();
      List<ByteString> expected = new ArrayList<>();
      for (int i = 0; i < 30; i++) {
        OsdOp step =
            (random.nextBoolean() ? Ops.randomWrite(random) : Ops.randomRead(random))
                .withFlags(OpFlags.FAIL_OK);
        steps.add(step);
        expected.add(rig.run(apart, step, failingWrite()).outputs().get(0));
        rig.run(apart, step);
      }
      // A write returns its steps' output only if it fails, and then it has changed nothing.
      List<OsdOp> failing = Stream.concat(steps.stream(), Stream.of(failingWrite())).toList();
      assertThat(rig.run(together, failing.toArray(OsdOp[]::new)).outputs())
          .as("seed %d", seed)
          .startsWith(expected.toArray(ByteString[]::new));
      rig.run(together, steps.toArray(OsdOp[]::new));
      assertThat(rig.run(together, Ops.EVERYTHING))
          .as("seed %d", seed)
          .isEqualTo(rig.run(apart, Ops.EVERYTHING));
    }
    assertThat(rig.hasAllBuffersBack()).isTrue();
  }

  @Test
  void manyReadsAreFetchedInOneRound() {
    rig.run("o", Ops.write(0, "x".repeat(5000)));
    rig.runs = 0;
    ObjectRig.Answer answer =
        rig.run(
            "o",
            IntStream.range(0, 5000).mapToObj(offset -> Ops.read(offset, 1)).toArray(OsdOp[]::new));
    assertThat(answer.outputs()).hasSize(5000).containsOnly(ByteString.of("x"));
    assertThat(rig.runs).isEqualTo(2);
  }

  @Test
  void sparseReadLeavesOutHolesAndSeesEarlierSteps() {
    OsdOp[] steps = {
      Ops.write(10, "abcdef"),
      Ops.extent(OpCode.ZERO, 12, 2),
      Ops.extent(OpCode.SPARSE_READ, 0, 100),
      failingWrite()
    };
    assertThat(rig.run("o", steps).outputs().get(2).array())
        .isEqualTo(Encoder.toBytes(out -> out.u32(2).u64(10).u64(2).u64(14).u64(2).string("abef")));
  }

  @Test
  void omapPagesEndAtTheByteLimitAndSayThatMoreFollows() {
    byte[] large = new byte[Limits.OMAP_PAGE_BYTES / 2];
    rig.run("o", Ops.omapSet("a", large), Ops.omapSet("b", large), Ops.omapSet("c", new byte[1]));
    Decoder page = rig.run("o", Ops.omapPage("", 100, "")).output();
    assertThat(page.map(Decoder::string, Decoder::buffer)).containsOnlyKeys("a", "b");
    assertThat(page.bool()).isTrue();
    page =
        Decoder.of(
            rig.run("o", Ops.omapSet("a", new byte[1]), Ops.omapPage("", 100, ""), failingWrite())
                .outputs()
                .get(1)
                .array(),
            "page");
    assertThat(page.map(Decoder::string, Decoder::buffer)).containsOnlyKeys("a", "b", "c");
    assertThat(page.bool()).isFalse();
  }

  @Test
  void resentWriteGetsItsFirstAnswerWithItsData() {
    rig.run("o", Ops.write(0, "old"));
    OsdOpRequest request =
        rig.request(
            "o",
            HEAD,
            RequestFlags.RETURN_VECTOR,
            List.of(
                Ops.read(0, 3),
                Ops.write(0, "new"),
                Ops.call("hello", "write_return_data", new byte[0])));
    ObjectRig.Answer first = rig.run(rig.client, request);
    Outcome.Done logged = rig.lastOutcome;
    assertThat(first.result()).isEqualTo(42);
    assertThat(first.outputs())
        .map(ByteString::text)
        .containsExactly("old", "", "you might see this");
    assertThat(
            ObjectRig.Answer.of(
                ObjectService.replay(
                    request,
                    logged.result(),
                    logged.userVersion(),
                    logged.replyRecord(),
                    Epoch.FIRST)))
        .isEqualTo(first);
  }

  @Test
  void writeThatWouldReturnTooMuchChangesNothing() {
    OsdOpRequest request =
        rig.request(
            "o",
            HEAD,
            RequestFlags.RETURN_VECTOR,
            List.of(Ops.call("hello", "write_too_much_return_data", new byte[0])));
    assertThat(rig.run(rig.client, request).result()).isEqualTo(EOVERFLOW.result());
    assertThat(rig.state("o")).isNull();
  }

  @Test
  void copyBringsDataHolesXattrsOmapAndTimeEvenIfReadsAreLost() {
    rig.run(
        "source",
        Ops.write(9 << 20, "far"),
        Ops.write(0, "near"),
        Ops.extent(OpCode.TRUNCATE, 10 << 20, 0),
        Ops.xattr(OpCode.SET_XATTR, "x", new byte[3]),
        Ops.omapSet("", new byte[1]),
        Ops.step(OpCode.OMAP_SET_HEADER, out -> out.u8(7)));
    rig.run(
        "source",
        IntStream.range(0, 2500)
            .mapToObj(i -> Ops.omapSet("key" + i, new byte[2]))
            .toArray(OsdOp[]::new));
    rig.run("copy", Ops.write(0, "to be replaced"), Ops.omapSet("stale", new byte[0]));
    rig.readsToLose = 2;

    assertThat(rig.run("copy", Ops.copyFrom("source", HEAD, 0)).result()).isZero();

    OsdOp[] rest = {
      OsdOp.of(OpCode.STAT), Ops.omapPage("key8", 1000, ""), Ops.extent(OpCode.MAP_EXTENTS, 0, -1)
    };
    assertThat(rig.run("copy", Ops.EVERYTHING).equals(rig.run("source", Ops.EVERYTHING))).isTrue();
    assertThat(rig.run("copy", rest)).isEqualTo(rig.run("source", rest));
    assertThat(rig.hasAllBuffersBack()).isTrue();
  }

  @Test
  void copyOfWhatIsAbsentOrHasChangedLeavesTheTargetAlone() {
    rig.run("source", Ops.write(0, "one"));
    long version = rig.lastOutcome.userVersion();
    rig.run("source", Ops.write(0, "two"));
    assertThat(rig.run("copy", Ops.copyFrom("source", HEAD, version)).result())
        .isEqualTo(ERANGE.result());
    assertThat(rig.run("copy", Ops.copyFrom("absent", HEAD, 0)).result())
        .isEqualTo(ENOENT.result());
    assertThat(rig.run("copy", Ops.copyFrom("copy", HEAD, 0)).result()).isEqualTo(EINVAL.result());
    assertThat(rig.state("copy")).isNull();
  }

  @Test
  void filteredListingNamesTheObjectsWithAnXattr() {
    rig.run("yes", Ops.xattr(OpCode.SET_XATTR, "colour", "red".getBytes(UTF_8)));
    rig.run("no", Ops.xattr(OpCode.SET_XATTR, "colour", "blue".getBytes(UTF_8)));
    Consumer<Encoder> start =
        cursor ->
            cursor.string("").string("").u64(0).u32(0).bool(false).string("").u64(Long.MIN_VALUE);
    Decoder in =
        rig.run(
                "",
                Ops.step(
                    OpCode.PG_LIST_FILTER,
                    OpArguments.list(10, 0),
                    out ->
                        out.string("pg")
                            .string("filter")
                            .string("plain")
                            .string("_colour")
                            .string("red")
                            .versioned(4, 3, start)))
            .output();
    in.begin("page", 1);
    in.skipVersioned();
    assertThat(in.list(entry -> entry.string() + entry.string() + entry.string()))
        .containsExactly("yes");
  }

  private static OsdOp failingWrite() {
    return Ops.write(-1, "past the end of any object");
  }
}
