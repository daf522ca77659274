package io.lazuli.osd.clients;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.protocol.messenger.MemoryQueue;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class UnsentRepliesTest {
  private static final long MIB = 1 << 20;
  private static final long LIMIT = 64 * MIB;
  private static final long FRAMING_BYTES = 256;

  private long now;
  private final MemoryQueue working = new MemoryQueue(48 * MIB);
  private final UnsentReplies replies = new UnsentReplies(LIMIT, working, () -> ++now);

  @Test
  void manyClientsThatEachLeaveALittleUnreadShareOneLimit() {
    List<Client> deaf = Stream.generate(Client::new).limit(1000).toList();
    deaf.forEach(client -> client.send(MIB));
    assertThat(deaf).filteredOn(client -> !client.isCutOff).hasSize(129);

    afterASecond();

    assertThat(deaf.subList(0, 1000 - 65)).allMatch(client -> client.isCutOff);
    assertThat(deaf.subList(1000 - 65, 1000)).noneMatch(client -> client.isCutOff);
    assertThat(working.claim(48 * MIB, () -> {}).isGranted()).isTrue();
  }

  @Test
  void aReplyCountsInFullUntilItsLastByteHasLeft() {
    List<Client> deaf = Stream.generate(Client::new).limit(16).toList();
    for (Client client : deaf) {
      client.send(8 * MIB);
      client.unsent = 1;
    }
    afterASecond();
    afterASecond();
    assertThat(deaf).filteredOn(client -> !client.isCutOff).hasSize(9);
  }

  @Test
  void clientsThatReadAreNeverCutOffHoweverMuchPassesThrough() {
    List<Client> readers = Stream.generate(Client::new).limit(1000).toList();
    for (Client reader : readers) {
      reader.send(4 * MIB);
      reader.unsent = 0;
    }
    assertThat(readers).noneMatch(client -> client.isCutOff);
  }

  @Test
  void aBusyReaderWithTheLargestBacklogOutlastsThoseThatReadNothing() {
    Client busy = new Client();
    for (int i = 0; i < 1000; i++) {
      busy.send(4 * MIB);
      busy.unsent = Math.min(busy.unsent, 16 * MIB);
      new Client().send(MIB);
    }
    assertThat(busy.isCutOff).isFalse();
  }

  @Test
  void oneHugeReplyArrivesHoweverSlowlyAndHoldsUpNobody() {
    Client slow = new Client();
    slow.send(2 * LIMIT);
    afterASecond();
    new Client().send(MIB);

    assertThat(slow.isCutOff).isFalse();
    assertThat(working.claim(2 * LIMIT, () -> {}).isGranted()).isTrue();
  }

  @Test
  void moreOfThemOnASlowLinkMakeFurtherReadsWaitAndCutNobodyOff() {
    Client greedy = new Client();
    greedy.send(16);
    greedy.unsent = 0;
    now += 60_000_000_000L;
    greedy.send(2 * LIMIT);
    greedy.send(2 * LIMIT);
    MemoryQueue.Claim next = working.claim(2 * LIMIT, () -> {});

    while (greedy.unsent > 2 * LIMIT) {
      assertThat(next.isGranted()).isFalse();
      greedy.unsent -= 4 * MIB;
      afterASecond();
    }

    assertThat(next.isGranted()).isTrue();
    assertThat(greedy.isCutOff).isFalse();
  }

  private void afterASecond() {
    now += 1_000_000_000;
    replies.review();
  }

  private final class Client {
    long unsent;
    boolean isCutOff;
    final UnsentReplies.Backlog backlog = replies.new Backlog(() -> unsent, this::cutOff);

    void send(long bytes) {
      backlog.send(() -> unsent += bytes + FRAMING_BYTES, bytes, bytes);
    }

    void cutOff() {
      isCutOff = true;
      unsent = 0;
    }
  }
}
