package io.lazuli.osd.ops;

import static io.lazuli.bluestore.ObjectId.HEAD;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.Transaction;
import io.lazuli.bluestore.memory.MemoryStore;
import io.lazuli.crush.PgHashing;
import io.lazuli.osd.classes.ObjectClasses;
import io.lazuli.osd.object.Mutation;
import io.lazuli.osd.object.ObjectState;
import io.lazuli.osd.object.ObjectUsage;
import io.lazuli.osd.object.ObjectView;
import io.lazuli.osd.object.StoredObject;
import io.lazuli.osd.object.WriteVersion;
import io.lazuli.osd.task.ClientLink;
import io.lazuli.osd.task.DataRange;
import io.lazuli.osd.task.ObjectTask;
import io.lazuli.osd.task.OpsHost;
import io.lazuli.osd.task.Outcome;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.OsdMapEditor;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.map.pool.PoolSnapshots;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.op.ObjectLocator;
import io.lazuli.protocol.op.OpResult;
import io.lazuli.protocol.op.OpTarget;
import io.lazuli.protocol.op.OsdOp;
import io.lazuli.protocol.op.OsdOpReply;
import io.lazuli.protocol.op.OsdOpRequest;
import io.lazuli.protocol.op.SnapContext;
import io.lazuli.protocol.op.WatchEvent;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** One placement group's objects on a store in memory, with a clock that the test moves. */
final class ObjectRig implements OpsHost {
  final MemoryStore store = MemoryStore.autoCommitting();
  final Client client = new Client(1);
  final ObjectService service;
  final List<ByteBuf> lentBuffers = new ArrayList<>();
  ObjectUsage usage = ObjectUsage.NONE;
  SnapContext snapContext = SnapContext.NONE;
  Outcome.Done lastOutcome;
  int readsToLose;
  int runs;

  private final OpsResources resources;
  private final TreeMap<Long, Deque<Runnable>> timers = new TreeMap<>();
  private OsdMap map =
      OsdMap.empty(new UUID(1, 2))
          .edit()
          .addOsd(0, "host")
          .markUp(0, EntityAddress.parse("v2:127.0.0.1:6800/1"))
          .putPool(Pool.replicated(1, "data", 1, 1).build())
          .build();
  private long now;
  private long counter;

  static final class Client implements ClientLink {
    final List<WatchEvent> events = new ArrayList<>();
    final int number;
    boolean open = true;

    Client(int number) {
      this.number = number;
    }

    @Override
    public EntityId id() {
      return EntityId.client(number);
    }

    @Override
    public EntityAddress address() {
      return EntityAddress.parse("127.0.0.1:0/" + number);
    }

    @Override
    public boolean isOpen() {
      return open;
    }

    @Override
    public void send(Message message) {
      if (open) {
        events.add((WatchEvent) message);
      }
    }
  }

  record Answer(int result, List<Integer> results, List<ByteString> outputs) {
    static Answer of(OsdOpReply reply) {
      Answer answer =
          new Answer(
              reply.result(),
              reply.results().stream().map(OpResult::result).toList(),
              reply.results().stream()
                  .map(step -> ByteString.wrap(ByteBufUtil.getBytes(step.output())))
                  .toList());
      reply.release();
      return answer;
    }

    Decoder output() {
      assertThat(result).isNotNegative();
      return Decoder.of(outputs.get(0).array(), "output");
    }
  }

  ObjectRig() {
    this(ObjectClasses.load());
  }

  ObjectRig(ObjectClasses classes) {
    store.commit(new Transaction().createCollection(collection(), 0)).join();
    resources = new OpsResources(classes);
    service = new ObjectService(this, this::sendRemote, resources);
    service.activate();
  }

  OsdOpRequest request(String name, long snap, int flags, List<OsdOp> steps) {
    ByteString bytes = ByteString.of(name);
    OpTarget target =
        new OpTarget(
            pg(),
            OpTarget.NO_SHARD,
            PgHashing.objectHash(new byte[0], bytes.array()),
            ObjectLocator.of(1),
            bytes,
            snap);
    return new OsdOpRequest(
        1,
        0,
        0,
        map.epoch(),
        flags,
        target,
        Instant.ofEpochSecond(1000 + counter),
        snapContext,
        steps);
  }

  Answer run(String name, OsdOp... steps) {
    return run(client, name, steps);
  }

  Answer run(Client from, String name, OsdOp... steps) {
    return run(from, request(name, HEAD, 0, List.of(steps)));
  }

  Answer runAt(long snap, String name, OsdOp... steps) {
    return run(client, request(name, snap, 0, List.of(steps)));
  }

  Answer run(Client from, OsdOpRequest request) {
    return Answer.of(serve(from, request));
  }

  ObjectId headOf(String name) {
    return ObjectService.headOf(request(name, HEAD, 0, List.of()).target(), ObjectId.NO_SHARD);
  }

  ObjectState state(String name) {
    return view(headOf(name)).state(HEAD);
  }

  void editMap(UnaryOperator<OsdMapEditor> change) {
    map = change.apply(map.edit()).build();
    service.onMap();
  }

  void editSnapshots(UnaryOperator<PoolSnapshots> change) {
    editMap(
        editor ->
            editor.putPool(pool().toBuilder().snapshots(change.apply(pool().snapshots())).build()));
  }

  void failOver() {
    service.deactivate();
    editMap(editor -> editor);
    service.activate();
  }

  void pass(Duration time) {
    long end = now + time.toNanos();
    while (!timers.isEmpty() && timers.firstKey() <= end) {
      Map.Entry<Long, Deque<Runnable>> due = timers.pollFirstEntry();
      now = due.getKey();
      due.getValue().forEach(Runnable::run);
    }
    now = end;
  }

  private OsdOpReply serve(Client from, OsdOpRequest request) {
    RequestClass kind;
    try {
      kind = RequestClass.of(request, resources.classes());
    } catch (ErrnoException e) {
      return request.refuse(e.errno(), map.epoch());
    }
    if (kind.isListing()) {
      return service.list(request);
    }
    ObjectId head = ObjectService.headOf(request.target(), ObjectId.NO_SHARD);
    try (ClientTask task = service.task(head, request, kind, from)) {
      lastOutcome = drive(head, task);
      OsdOpReply reply = task.reply(lastOutcome, map.epoch());
      task.committed();
      return reply;
    }
  }

  private Outcome.Done drive(ObjectId head, ObjectTask task) {
    while (true) {
      runs++;
      Outcome outcome =
          task.execute(view(head), new WriteVersion(map.epoch().value(), counter + 1));
      if (outcome instanceof Outcome.NeedsData needs) {
        for (DataRange range : needs.ranges()) {
          ByteBuf data =
              store.read(head.withSnapshot(range.snap()), range.offset(), range.length()).join();
          if (data.isReadable()) {
            lentBuffers.add(data.retain());
          }
          task.supply(range, data);
        }
      } else if (outcome instanceof Outcome.NeedsSource needs) {
        boolean[] ready = {false};
        needs.fetch().start(() -> ready[0] = true);
        for (int waited = 0; !ready[0]; waited++) {
          assertThat(waited).as("tenths of a second spent on a copy").isLessThan(1000);
          pass(Duration.ofMillis(100));
        }
      } else {
        commit(head, ((Outcome.Done) outcome).mutation());
        return (Outcome.Done) outcome;
      }
    }
  }

  private void commit(ObjectId head, Mutation mutation) {
    if (mutation != null) {
      Transaction transaction = new Transaction();
      mutation.addTo(transaction, head);
      store.commit(transaction).join();
      usage = usage.plus(mutation.usageDelta());
      counter++;
    }
  }

  /** Whether the tasks have let go of all the data that they were given. */
  boolean hasAllBuffersBack() {
    boolean allBack = lentBuffers.stream().allMatch(ByteBuf::release);
    lentBuffers.clear();
    return allBack;
  }

  private void sendRemote(int osd, OsdOpRequest request, Consumer<OsdOpReply> onReply) {
    if (readsToLose-- <= 0) {
      schedule(Duration.ZERO, () -> onReply.accept(serve(client, request)));
    }
  }

  @Override
  public PgId pg() {
    return new PgId(1, 0);
  }

  @Override
  public CollectionId collection() {
    return CollectionId.of(1, 0);
  }

  @Override
  public OsdMap map() {
    return map;
  }

  @Override
  public long nowNanos() {
    return now;
  }

  @Override
  public Instant wallClock() {
    return Instant.ofEpochSecond(1_000_000, now);
  }

  @Override
  public void execute(Runnable action) {
    schedule(Duration.ZERO, action);
  }

  @Override
  public void schedule(Duration delay, Runnable action) {
    timers.computeIfAbsent(now + delay.toNanos(), time -> new ArrayDeque<>()).add(action);
  }

  @Override
  public void submit(ObjectId head, ObjectTask task) {
    try (task) {
      drive(head, task);
      task.committed();
    }
  }

  @Override
  public List<ObjectId> list(ObjectId from, int limit) {
    return store.list(collection(), from, limit);
  }

  @Override
  public ObjectView view(ObjectId head) {
    return new StoredObject(store, head);
  }

  @Override
  public boolean lacksObjects() {
    return false;
  }

  @Override
  public long cloneCount() {
    return usage.clones();
  }
}
