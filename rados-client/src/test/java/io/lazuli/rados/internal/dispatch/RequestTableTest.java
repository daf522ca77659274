package io.lazuli.rados.internal.dispatch;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.protocol.command.CommandResult;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.OsdMapEditor;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.map.pool.PoolFlag;
import io.lazuli.protocol.messenger.CloseReason;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.monclient.MonitorClient;
import io.lazuli.protocol.op.Backoff;
import io.lazuli.protocol.op.OsdOpRequest;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.rados.internal.step.DataSteps;
import io.lazuli.rados.internal.step.Request;
import io.lazuli.rados.internal.step.Scope;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** One PG on two of three OSDs. A message sent is noted as {@code OSD:TID}. */
class RequestTableTest implements RequestTable.Effects {
  private static final PgId PG = new PgId(1, 0);
  private static final CloseReason RESET = new CloseReason(CloseReason.Kind.RESET, "reset");

  private final List<String> sent = new ArrayList<>();
  private final List<OsdOpRequest> messages = new ArrayList<>();
  private final List<RadosException> failures = new ArrayList<>();
  private final Map<Integer, OsdLink> links = new HashMap<>();
  private OsdMap map = firstMap();
  private final RequestTable table = new RequestTable(map, this);

  private static OsdMap firstMap() {
    OsdMapEditor editor = OsdMap.empty(new UUID(1, 1)).edit();
    for (int osd = 0; osd < 3; osd++) {
      editor.addOsd(osd, "host" + osd).markUp(osd, address(osd, 1));
    }
    return editor
        .putPool(Pool.replicated(1, "data", 2, 1).build())
        .pgTemp(PG, List.of(0, 1))
        .build();
  }

  private static EntityAddress address(int osd, int nonce) {
    return EntityAddress.parse("v2:127.0.0.1:" + (6800 + osd) + "/" + nonce);
  }

  @Override
  public Connection dial(OsdLink link) {
    links.put(link.osd, link);
    return fake(
        Connection.class,
        argument -> {
          if (argument instanceof OsdOpRequest request) {
            sent.add(link.osd + ":" + request.tid());
            messages.add(request);
          }
          return null;
        });
  }

  @Override
  public void fail(Pending pending, RadosException cause) {
    failures.add(cause);
  }

  @Override
  public void broken(Tether tether) {
    tether.broken();
  }

  private static <T> T fake(Class<T> type, UnaryOperator<Object> onFirstArgument) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (self, method, arguments) ->
                onFirstArgument.apply(arguments == null ? null : arguments[0])));
  }

  private Pending append(Duration timeout, Tether tether) {
    Request request =
        Request.forObject(
            Scope.of(1, "data", timeout), "o", DataSteps.append(Bytes.of("x").asBuffer()));
    Pending pending = new Pending(request, tether);
    table.add(pending);
    return pending;
  }

  private Pending append() {
    return append(Duration.ZERO, null);
  }

  private void change(UnaryOperator<OsdMapEditor> edit) {
    map = edit.apply(map.edit()).build();
    table.advance(map);
  }

  private void setFull(boolean full) {
    change(
        next ->
            next.putPool(map.pool(1).orElseThrow().toBuilder().flag(PoolFlag.FULL, full).build()));
  }

  private Pending answer(int message) {
    return table.answered(links.get(0), messages.get(message).reply(0, map.epoch(), 1, List.of()));
  }

  @Test
  void aNewRequestDoesNotOvertakeThoseLostWithTheConnection() {
    Pending first = append();
    table.disconnected(links.get(0), RESET);
    append();
    table.redial(links.get(0));

    assertThat(sent).containsExactly("0:1", "0:1", "0:2");
    assertThat(answer(0)).as("the answer to an earlier attempt").isNull();
    assertThat(answer(1)).isSameAs(first);
  }

  @Test
  void requestsAreSentAgainWhenThePgChangesAndOnlyThen() {
    append();
    change(next -> next.putPool(Pool.replicated(2, "other", 2, 1).build()));
    assertThat(sent).containsExactly("0:1");

    change(next -> next.markDown(1));
    change(next -> next.markUp(1, address(1, 2)));

    change(next -> next.pgTemp(PG, List.of(2, 1)));
    assertThat(sent).containsExactly("0:1", "0:1", "0:1", "2:1");
  }

  @Test
  void skippedEpochsResendEverything() {
    append();
    change(next -> next.build().edit());
    assertThat(sent).containsExactly("0:1", "0:1");
  }

  @Test
  void writesWaitOutAFullPoolInOrder() {
    append();
    setFull(true);
    append();
    assertThat(sent).containsExactly("0:1");

    setFull(false);
    assertThat(sent).containsExactly("0:1", "0:1", "0:2");
  }

  @Test
  void aRemovalGoesAheadInAFullPoolUnlessAWriteToItsObjectWaits() {
    setFull(true);
    append();
    for (String object : List.of("o", "other")) {
      table.add(
          new Pending(
              Request.forObject(Scope.of(1, "data", Duration.ZERO), object, DataSteps.remove()),
              null));
    }
    assertThat(sent).containsExactly("0:3");

    setFull(false);
    assertThat(sent).containsExactly("0:3", "0:1", "0:2");
  }

  @Test
  void aTimeOutNamesItsCause() {
    append(Duration.ofNanos(1), null);
    table.expire(Duration.ZERO);
    setFull(true);
    append(Duration.ofNanos(1), null);
    table.expire(Duration.ZERO);

    assertThat(failures)
        .extracting(RadosException::errno)
        .containsExactly(Errno.ETIMEDOUT, Errno.ENOSPC);
    assertThat(failures.get(0)).hasMessageContainingAll("data/o", "PG 1.0", "osd.0 did not answer");
  }

  @Test
  void anOsdThatKeepsRefusingTheTicketFailsTheRequest() {
    append();
    for (int i = 0; i < 20 && failures.isEmpty(); i++) {
      table.disconnected(links.get(0), new CloseReason(CloseReason.Kind.DENIED, "bad ticket"));
      table.redial(links.get(0));
    }
    assertThat(failures).singleElement().isInstanceOf(RadosException.AccessDenied.class);
  }

  @Test
  void aBackoffHoldsRequestsUntilItIsLifted() {
    ByteString wholePg = ByteString.of("ab");
    append();
    table.backoff(links.get(0), new Backoff(PG, -1, map.epoch(), Backoff.Kind.BLOCK, 7, wholePg));
    append();
    table.backoff(links.get(0), new Backoff(PG, -1, map.epoch(), Backoff.Kind.UNBLOCK, 7, wholePg));

    assertThat(sent).containsExactly("0:1", "0:1", "0:2");
  }

  @Test
  void aMisdirectedRequestGoesWhereTheMonitorSays() {
    String answer =
        "{\"epoch\":" + map.epoch().value() + ",\"pgid\":\"1.0\",\"up\":[2,1],\"acting\":[2,1]}";
    Object reply =
        CompletableFuture.completedFuture(new CommandResult(0, "", ByteString.of(answer)));
    MonitorClient monitors = fake(MonitorClient.class, json -> reply);
    append();
    new PlacementCheck(monitors, table).check(table.expire(Duration.ofNanos(-1)));
    change(next -> next);
    append();

    assertThat(sent).containsExactly("0:1", "2:1", "2:2");
  }

  @Test
  void aTetherBreaksOnceWithItsConnection() {
    append(Duration.ZERO, () -> sent.add("broken"));
    answer(0);
    table.disconnected(links.get(0), RESET);
    change(next -> next.markDown(0));

    assertThat(sent).containsExactly("0:1", "broken");
  }
}
