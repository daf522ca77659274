package io.lazuli.osd.clients;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.protocol.messenger.MemoryQueue;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class UnsentRepliesTest {
  private static final long MIB = 1 << 20;
  private static final long LIMIT = 64 * MIB;

  private long now;
  private final MemoryQueue working = new MemoryQueue(48 * MIB);
  private final UnsentReplies replies = new UnsentReplies(LIMIT, working, () -> ++now);

  @Test
  void manyClientsThatEachLeaveALittleUnreadShareOneLimit() {
    List<Client> deaf = Stream.generate(Client::new).limit(1000).toList();
    deaf.forEach(client -> client.send(MIB));
    assertThat(deaf).filteredOn(client -> !client.isCutOff).hasSize(128);

    afterASecond();

    assertThat(deaf.subList(0, 1000 - 64)).allMatch(client -> client.isCutOff);
    assertThat(deaf.subList(1000 - 64, 1000)).noneMatch(client -> client.isCutOff);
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
    assertThat(deaf).filteredOn(client -> !client.isCutOff).hasSize(8);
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
  void hugeRepliesOnASlowLinkMakeFurtherReadsWaitAndCutNobodyOff() {
    Client other = new Client();
    Client greedy = new Client();
    other.send(MIB);
    greedy.send(2 * LIMIT);
    other.unsent = 0;
    MemoryQueue.Claim next = working.claim(2 * LIMIT, () -> {});

    while (greedy.unsent > 0) {
      assertThat(next.isGranted()).isFalse();
      greedy.unsent -= 4 * MIB;
      afterASecond();
    }

    assertThat(next.isGranted()).isTrue();
    assertThat(List.of(other, greedy)).noneMatch(client -> client.isCutOff);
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
      unsent += bytes;
      backlog.sent(bytes, bytes);
    }

    void cutOff() {
      isCutOff = true;
      unsent = 0;
    }
  }
}
