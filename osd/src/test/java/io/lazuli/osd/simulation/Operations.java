package io.lazuli.osd.simulation;

import io.lazuli.bluestore.Bytes;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.op.OpArguments;
import io.lazuli.protocol.op.OpCode;
import io.lazuli.protocol.op.OsdOp;
import io.netty.buffer.Unpooled;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** Makes random operations, with offsets and lengths that crowd around the edges of stripes. */
final class Operations {
  static final String WRITER_XATTR = "w";

  private final World world;
  private final int stripeBytes;

  Operations(World world, Scenario scenario) {
    this.world = world;
    this.stripeBytes = Scenario.UNIT_BYTES * Math.max(2, scenario.dataShards());
  }

  /** Reads some data, the omap and the last writer at one moment. */
  Operation read(int id, int object, long snapshot, boolean whole) {
    return read(id, object, snapshot, whole ? 0 : offset(), whole ? 1 << 24 : length());
  }

  Operation read(int id, int object, long snapshot, int offset, int length) {
    Operation op = new Operation(id, object, Operation.Kind.READ);
    op.snapshot = snapshot;
    op.readOffset = offset;
    op.readLength = length;
    op.description.append(" ").append(op.readOffset).append("+").append(op.readLength);
    step(op, OpCode.READ, OpArguments.extent(op.readOffset, op.readLength), new byte[0]);
    step(
        op,
        OpCode.OMAP_GET_VALUES,
        OpArguments.NONE,
        Encoder.toBytes(out -> out.string("").u64(100).string("")));
    step(op, OpCode.GET_XATTR, OpArguments.xattr(1, 0), Bytes.of(WRITER_XATTR).array());
    return op;
  }

  Operation delete(int id, int object) {
    Operation op = new Operation(id, object, Operation.Kind.DELETE);
    step(op, OpCode.DELETE, OpArguments.NONE, new byte[0]);
    op.effects.add(contents -> Contents.ABSENT);
    return op;
  }

  /** A few steps in one request, after a rollback if {@code snapshot} is not 0. */
  Operation write(int id, int object, long snapshot) {
    Operation op = new Operation(id, object, Operation.Kind.WRITE);
    op.snapshot = snapshot;
    if (snapshot != 0) {
      step(op, OpCode.ROLLBACK, OpArguments.rollback(snapshot), new byte[0]);
    }
    sign(op);
    for (int steps = world.pick(List.of(1, 1, 1, 2, 3)); steps > 0; steps--) {
      addChange(op);
    }
    if (world.chance(0.3)) {
      op.returnsSize = true;
      step(op, OpCode.STAT, OpArguments.NONE, new byte[0]);
    }
    return op;
  }

  Operation write(int id, int object, int offset, byte[] bytes) {
    Operation op = new Operation(id, object, Operation.Kind.WRITE);
    sign(op);
    change(
        op,
        OpCode.WRITE,
        OpArguments.extent(offset, bytes.length),
        bytes,
        old -> old.written(offset, bytes));
    return op;
  }

  Operation setOmap(int id, int object, String key, String value) {
    Operation op = new Operation(id, object, Operation.Kind.WRITE);
    sign(op);
    setOmap(op, key, value);
    return op;
  }

  /** Makes every write change its object, and so get a version. */
  private static void sign(Operation op) {
    byte[] signature =
        Encoder.toBytes(
            out -> out.raw(Bytes.of(WRITER_XATTR).array()).u32(Integer.reverseBytes(op.id)));
    step(op, OpCode.SET_XATTR, OpArguments.xattr(1, Integer.BYTES), signature);
    op.effects.add(contents -> contents.by(op.id));
  }

  private void addChange(Operation op) {
    int offset = offset();
    byte[] bytes = new byte[length()];
    world.random.nextBytes(bytes);
    OpArguments extent = OpArguments.extent(offset, bytes.length);
    OpArguments whole = OpArguments.extent(0, bytes.length);
    switch (world.between(0, 9)) {
      case 0, 1, 2, 3 -> change(op, OpCode.WRITE, extent, bytes, old -> old.written(offset, bytes));
      case 4, 5 -> change(op, OpCode.APPEND, whole, bytes, old -> old.written(old.size(), bytes));
      case 6 ->
          change(
              op,
              OpCode.TRUNCATE,
              OpArguments.extent(offset, 0),
              new byte[0],
              old -> old.resized(offset));
      case 7 ->
          change(op, OpCode.ZERO, extent, new byte[0], old -> old.zeroed(offset, bytes.length));
      case 8 ->
          change(op, OpCode.WRITE_FULL, whole, bytes, old -> old.resized(0).written(0, bytes));
      default -> addOmapChange(op);
    }
  }

  private void addOmapChange(Operation op) {
    String key = "k" + world.between(0, 3);
    String value = ("v" + op.id).repeat(world.chance(0.2) ? 70 : 1);
    if (world.chance(0.2)) {
      change(op, OpCode.OMAP_CLEAR, OpArguments.NONE, new byte[0], old -> old.withOmap(Map::clear));
    } else {
      setOmap(op, key, value);
    }
  }

  private static void setOmap(Operation op, String key, String value) {
    byte[] entries = Encoder.toBytes(out -> out.u32(1).string(key).string(value));
    change(
        op,
        OpCode.OMAP_SET_VALUES,
        OpArguments.NONE,
        entries,
        old -> old.withOmap(omap -> omap.put(key, value)));
  }

  private int offset() {
    return world.chance(0.5) ? world.between(0, 3 * stripeBytes) : nearEdge(3);
  }

  private int length() {
    return Math.max(1, world.chance(0.6) ? world.between(1, Scenario.UNIT_BYTES) : nearEdge(2));
  }

  private int nearEdge(int stripes) {
    int units = world.between(0, stripes * stripeBytes / Scenario.UNIT_BYTES);
    return Math.max(0, units * Scenario.UNIT_BYTES + world.pick(List.of(-1, 0, 0, 1)));
  }

  private static void change(
      Operation op,
      OpCode code,
      OpArguments arguments,
      byte[] input,
      UnaryOperator<Contents> effect) {
    op.description.append(" " + code + ":" + arguments.offset() + "+" + arguments.length());
    step(op, code, arguments, input);
    op.effects.add(effect);
  }

  private static void step(Operation op, OpCode code, OpArguments arguments, byte[] input) {
    op.steps.add(
        allocator ->
            OsdOp.of(
                code,
                arguments,
                input.length == 0
                    ? Unpooled.EMPTY_BUFFER
                    : allocator.buffer(input.length).writeBytes(input)));
  }
}
