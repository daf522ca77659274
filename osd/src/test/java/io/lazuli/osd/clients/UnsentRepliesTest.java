package io.lazuli.osd.clients;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class UnsentRepliesTest {
  private static final long MIB = 1 << 20;
  private static final long LIMIT = 64 * MIB;

  private long now;
  private final UnsentReplies replies = new UnsentReplies(LIMIT, () -> ++now);

  @Test
  void manyClientsThatEachLeaveALittleUnreadShareOneLimit() {
    List<Client> deaf = Stream.generate(Client::new).limit(1000).toList();
    deaf.forEach(client -> client.send(MIB));

    assertThat(deaf.subList(0, 1000 - 64)).allMatch(client -> client.isCutOff);
    assertThat(deaf.subList(1000 - 64, 1000)).noneMatch(client -> client.isCutOff);
  }

  @Test
  void aReplyCountsInFullUntilItsLastByteHasLeft() {
    List<Client> deaf = Stream.generate(Client::new).limit(100).toList();
    for (Client client : deaf) {
      client.send(8 * MIB);
      client.unsent = 1;
    }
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
  void oneReplyBeyondTheLimitWaitsAlone() {
    Client other = new Client();
    Client greedy = new Client();
    other.send(MIB);
    greedy.send(2 * LIMIT);
    assertThat(other.isCutOff).isTrue();
    assertThat(greedy.isCutOff).isFalse();

    greedy.send(MIB);
    assertThat(greedy.isCutOff).isTrue();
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
