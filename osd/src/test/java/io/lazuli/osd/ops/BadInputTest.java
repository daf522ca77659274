package io.lazuli.osd.ops;

import static io.lazuli.bluestore.ObjectId.HEAD;
import static io.lazuli.protocol.encoding.Errno.EBUSY;
import static io.lazuli.protocol.encoding.Errno.EIO;
import static io.lazuli.protocol.encoding.Errno.EMSGSIZE;
import static io.lazuli.protocol.encoding.Errno.EOVERFLOW;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.classes.ClassMethod;
import io.lazuli.osd.classes.ObjectClass;
import io.lazuli.osd.classes.ObjectClasses;
import io.lazuli.osd.object.Change;
import io.lazuli.osd.object.Limits;
import io.lazuli.osd.object.ObjectState;
import io.lazuli.osd.object.Refusal;
import io.lazuli.osd.object.SnapSet;
import io.lazuli.osd.object.WriteVersion;
import io.lazuli.osd.snapshots.CloneOnWrite;
import io.lazuli.osd.task.Outcome;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.map.pool.ErasureProfile;
import io.lazuli.protocol.op.OpArguments;
import io.lazuli.protocol.op.OpCode;
import io.lazuli.protocol.op.OpFlags;
import io.lazuli.protocol.op.OsdOp;
import io.lazuli.protocol.op.OsdOpRequest;
import io.lazuli.protocol.op.RequestFlags;
import io.lazuli.protocol.op.SnapContext;
import io.netty.buffer.Unpooled;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.ServiceLoader;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class BadInputTest {
  private static final int REQUESTS = Integer.getInteger("lazuli.requests", 20_000);
  private static final long[] EDGES = {
    0,
    0,
    0,
    1,
    3,
    4,
    100,
    4096,
    Integer.MAX_VALUE,
    1L << 31,
    1L << 32,
    (128 << 20) + 1,
    Long.MAX_VALUE - 1,
    Long.MAX_VALUE,
    Long.MIN_VALUE,
    -2,
    -1
  };

  private final ObjectRig rig = new ObjectRig();
  private final Random random = new Random(1);

  /** EIO is what an exception inside the OSD turns into. */
  @Test
  void anyStepWithAnyArgumentsGetsAnAnswerOfItsOwn() {
    OpCode[] codes = OpCode.values();
    for (int i = 0; i < REQUESTS; i++) {
      List<OsdOp> steps = new ArrayList<>();
      for (int left = random.nextInt(3); left >= 0; left--) {
        byte[] input = garbage();
        OpArguments arguments =
            new OpArguments(
                edge(),
                random.nextBoolean() ? input.length : edge(),
                random.nextBoolean() ? input.length : edge(),
                random.nextInt(20) / 19);
        OsdOp wild =
            OsdOp.of(codes[random.nextInt(codes.length)], arguments, Unpooled.wrappedBuffer(input));
        steps.add(
            (random.nextInt(4) == 0 ? Ops.randomWrite(random) : wild).withFlags(random.nextInt(4)));
      }
      OsdOpRequest request =
          rig.request(
              "o",
              random.nextInt(10) == 0 ? edge() : HEAD,
              random.nextInt() & ~RequestFlags.PARALLEL_EXEC,
              steps);
      ObjectRig.Answer answer = rig.run(rig.client, request);
      assertThat(answer.result()).as("%s", steps).isNotEqualTo(EIO.result());
      assertThat(answer.results()).as("%s", steps).doesNotContain(EIO.result());
    }
    assertThat(rig.hasAllBuffersBack()).isTrue();
  }

  @Test
  void everyClassMethodTakesAnyInput() {
    for (ObjectClass objectClass : ServiceLoader.load(ObjectClass.class)) {
      for (ClassMethod method : objectClass.methods()) {
        String name = objectClass.name() + method.name();
        rig.run(
            name,
            Ops.call(
                "rbd",
                "create",
                Encoder.toBytes(out -> out.u64(1 << 20).u8(22).u64(3).string("prefix"))),
            Ops.call("rbd", "snapshot_add", Encoder.toBytes(out -> out.string("s").u64(1))),
            Ops.call("rbd", "object_map_resize", Encoder.toBytes(out -> out.u64(100).u8(0))));
        for (int i = 0;
            i < REQUESTS / 200
                && !method.name().startsWith("bad_")
                && !method.name().equals("get_id");
            i++) {
          byte[] input = garbage();
          assertThat(rig.run(name, Ops.call(objectClass.name(), method.name(), input)).result())
              .as("%s %s", name, Arrays.toString(input))
              .isNotEqualTo(EIO.result());
        }
      }
    }
  }

  @Test
  void emptyZeroChangesNothing() {
    rig.run("o", Ops.write(0, "data"));
    assertThat(rig.run("o", Ops.extent(OpCode.ZERO, 1, 0)).result()).isZero();
    assertThat(rig.lastOutcome.mutation()).isNull();
  }

  @Test
  void smallRequestCannotMakeTheOsdHoldGigabytes() {
    OsdOp fill =
        Ops.step(OpCode.WRITE_SAME, OpArguments.writeSame(0, 100 << 20, 1), out -> out.u8(1));
    assertThat(rig.run("o", fill, fill, fill).result()).isEqualTo(EMSGSIZE.result());
    rig.run("o", Ops.omapSet("key", new byte[1 << 20]));
    OsdOp[] reads =
        Collections.nCopies(OsdOpRequest.MAX_OPS, Ops.omapGet("key")).toArray(OsdOp[]::new);
    OsdOpRequest request = rig.request("o", HEAD, 0, List.of(reads));
    try (ClientTask task =
        rig.service.task(
            ObjectService.headOf(request.target(), ObjectId.NO_SHARD),
            request,
            RequestClass.of(request, ObjectClasses.load()),
            rig.client)) {
      assertThat(task.execute(rig.view(task.head()), WriteVersion.NONE))
          .isInstanceOfSatisfying(
              Outcome.Done.class, done -> assertThat(done.result()).isEqualTo(EOVERFLOW.result()));
    }
  }

  @Test
  void manyTinyStepsCountWithTheBlocksThatTheyHold() {
    rig.run("o", Ops.write(0, "x".repeat(256 << 10)));
    OsdOp[] reads =
        IntStream.range(0, 40_000).mapToObj(offset -> Ops.read(offset, 4097)).toArray(OsdOp[]::new);
    OsdOp[] writes = Collections.nCopies(40_000, Ops.write(4095, "ab")).toArray(OsdOp[]::new);

    assertThat(rig.run("o", reads).result()).isEqualTo(EOVERFLOW.result());
    assertThat(rig.run("o", writes).result()).isEqualTo(EMSGSIZE.result());
    assertThat(rig.run("o", Arrays.copyOf(reads, 1000)).result()).isZero();
    assertThat(rig.run("o", Arrays.copyOf(writes, 1000)).result()).isZero();
  }

  @Test
  void aWriteMustFitAPeersMessageAndItsShardsTheMemory() {
    OsdOp fill =
        Ops.step(OpCode.WRITE_SAME, OpArguments.writeSame(0, 84 << 20, 1), out -> out.u8(1));
    assertThat(rig.run("o", fill, fill).result()).isEqualTo(EMSGSIZE.result());

    Change mebibyte = new Change.Write(0, Unpooled.wrappedBuffer(new byte[1 << 20]));
    List<Change> largest = Collections.nCopies(128, mebibyte);
    assertThat(WriteCost.of(largest, coded(4, 2))).isBetween(192L << 20, 200L << 20);
    assertThatThrownBy(() -> WriteCost.of(largest, coded(2, 2))).isInstanceOf(Refusal.class);
  }

  private static Pool coded(int k, int m) {
    return Pool.erasure(1, "coded", new ErasureProfile("p", Map.of("k", "" + k, "m", "" + m)), 0, 1)
        .build();
  }

  @Test
  void notificationsCountOnceForEachWatcher() {
    rig.run("o", Ops.write(0, "x"));
    rig.run(
        "o",
        IntStream.range(0, 500)
            .mapToObj(
                cookie ->
                    OsdOp.of(OpCode.WATCH, OpArguments.watch(cookie, OpFlags.Watch.WATCH, 0, 0)))
            .toArray(OsdOp[]::new));
    OsdOp notify =
        Ops.step(OpCode.NOTIFY, OpArguments.notify(1), out -> out.u32(1).u32(30).string(""));

    assertThat(rig.run("o", Collections.nCopies(1000, notify).toArray(OsdOp[]::new)).result())
        .isEqualTo(EBUSY.result());
    assertThat(rig.run("o", notify).result()).isZero();
  }

  @Test
  void anObjectsClonesServeOnlySoManySnapshots() {
    rig.run("o", Ops.write(0, "x"));
    ObjectState state = rig.state("o");
    IntFunction<SnapSet> writeUnder =
        count ->
            CloneOnWrite.apply(
                state,
                new SnapContext(
                    count, LongStream.range(0, count).mapToObj(i -> count - i).toList()),
                WriteVersion.NONE,
                new ArrayList<>());

    assertThat(writeUnder.apply(Limits.SNAPSHOTS_PER_OBJECT).clones()).hasSize(1);
    assertThatThrownBy(() -> writeUnder.apply(Limits.SNAPSHOTS_PER_OBJECT + 1))
        .isInstanceOf(Refusal.class);
  }

  @Test
  void dataPassesThroughTheHeapOnlyUpToALimit() {
    int size = 2 * Limits.REQUEST_HEAP_BYTES;
    assertThat(rig.run("o", Ops.call("rbd", "copyup", new byte[size])).result()).isZero();

    assertThat(rig.run("o", Ops.write(0, "x"), Ops.read(0, 0)).result())
        .isEqualTo(EOVERFLOW.result());
    assertThat(rig.run("o", Ops.call("rbd", "object_map_load", new byte[0])).result())
        .isEqualTo(EOVERFLOW.result());
    byte[] arguments = Encoder.toBytes(out -> out.u64(4096).bool(true));
    assertThat(rig.run("o", Ops.call("rbd", "sparsify", arguments)).result()).isZero();
    assertThat(rig.state("o")).isNull();
  }

  @Test
  void requestWithoutRoomWaitsUntilAnotherHasEnded() {
    rig.run("o", Ops.omapSet("key", new byte[Limits.OMAP_VALUE_BYTES]));
    OsdOp get = Ops.omapGet("key");
    ObjectId head = rig.headOf("o");
    OsdOpRequest request = rig.request("o", HEAD, 0, List.of(get, get, get));
    RequestClass kind = RequestClass.of(request, ObjectClasses.load());
    AtomicBoolean hasTurn = new AtomicBoolean();
    try (ClientTask second = rig.service.task(head, request, kind, rig.client)) {
      try (ClientTask first = rig.service.task(head, request, kind, rig.client)) {
        assertThat(first.execute(rig.view(head), WriteVersion.NONE))
            .isInstanceOf(Outcome.Done.class);
        Outcome outcome = second.execute(rig.view(head), WriteVersion.NONE);
        ((Outcome.NeedsMemory) outcome).turn().start(() -> hasTurn.set(true));
        rig.pass(Duration.ofSeconds(1));
        assertThat(hasTurn).isFalse();
      }
      rig.pass(Duration.ZERO);
      assertThat(hasTurn).isTrue();
      assertThat(second.execute(rig.view(head), WriteVersion.NONE))
          .isInstanceOfSatisfying(Outcome.Done.class, done -> assertThat(done.result()).isZero());
    }
  }

  @Test
  void methodThatThrowsFailsItsStepAndLeavesNothingBehind() {
    ObjectRig faulty = new ObjectRig(new ObjectClasses(List.of(new Faulty())));
    for (String method : List.of("throw", "recurse")) {
      OsdOp call = Ops.call("faulty", method, new byte[0]);
      assertThat(faulty.run("o", Ops.write(0, "lost"), call).result()).isEqualTo(EIO.result());
      assertThat(faulty.state("o")).isNull();
    }
    faulty.run(
        "o",
        Ops.write(0, "kept"),
        Ops.call("faulty", "throw", new byte[0]).withFlags(OpFlags.FAIL_OK));
    assertThat(faulty.run("o", Ops.read(0, 0)).outputs()).containsExactly(ByteString.of("kept"));
  }

  private static final class Faulty implements ObjectClass {
    @Override
    public String name() {
      return "faulty";
    }

    @Override
    public List<ClassMethod> methods() {
      return List.of(
          ClassMethod.writing(
              "throw",
              (object, in, out) -> {
                object.writeFull(new byte[9]);
                throw new IllegalStateException("a fault that the test planted");
              }),
          ClassMethod.writing(
              "recurse",
              (object, in, out) -> {
                throw new StackOverflowError();
              }));
    }
  }

  private long edge() {
    return EDGES[random.nextInt(EDGES.length)];
  }

  /** Fields of plausible kinds in a random order, which gets further than noise. */
  private byte[] garbage() {
    return Encoder.toBytes(out -> fields(out, 1));
  }

  private void fields(Encoder out, int depth) {
    for (int left = random.nextInt(7); left > 0; left--) {
      switch (random.nextInt(5 + depth)) {
        case 0 -> out.u8(random.nextInt(4));
        case 1 -> out.u32(random.nextInt(3));
        case 2 -> out.string("k".repeat(random.nextInt(3)));
        case 3, 4 -> out.u64(random.nextBoolean() ? random.nextInt(3) : edge());
        default -> out.versioned(1, 1, body -> fields(body, 0));
      }
    }
  }
}
