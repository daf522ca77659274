package io.lazuli.osd.clients;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.osd.object.Limits;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class UnsentRepliesTest {
  private static final long MIB = 1 << 20;
  private static final long LIMIT = 64 * MIB;

  private final UnsentReplies replies = new UnsentReplies(LIMIT);

  @Test
  void manyClientsThatEachLeaveALittleUnreadShareOneLimit() {
    List<Client> deaf = Stream.generate(Client::new).limit(1000).toList();
    deaf.forEach(client -> client.send(MIB, 0));

    assertThat(deaf.stream().mapToLong(client -> client.unsent).sum()).isEqualTo(LIMIT + MIB);
    assertThat(deaf.subList(0, 900)).allMatch(client -> client.isCutOff);
    assertThat(deaf.subList(950, 1000)).noneMatch(client -> client.isCutOff);
  }

  @Test
  void clientsThatReadAreNeverCutOffHoweverMuchPassesThrough() {
    List<Client> readers = Stream.generate(Client::new).limit(1000).toList();
    for (Client reader : readers) {
      reader.send(4 * MIB, 4 * MIB);
      reader.unsent = 0;
    }
    assertThat(readers).noneMatch(client -> client.isCutOff);
  }

  @Test
  void aSlowReaderOutlastsThoseThatReadNothing() {
    Client slow = new Client();
    slow.send(8 * MIB, 0);
    for (int i = 0; i < 1000; i++) {
      slow.unsent -= 1024;
      new Client().send(MIB, 0);
    }
    assertThat(slow.isCutOff).isFalse();
  }

  @Test
  void repliesOnTheHeapWeighMore() {
    List<Client> deaf = Stream.generate(Client::new).limit(100).toList();
    deaf.forEach(client -> client.send(MIB, MIB));

    assertThat(deaf.stream().mapToLong(client -> client.unsent).sum())
        .isEqualTo(LIMIT / Limits.HEAP_WEIGHT + MIB);
  }

  private final class Client {
    long unsent;
    boolean isCutOff;
    final UnsentReplies.Backlog backlog = replies.new Backlog(() -> unsent, this::cutOff);

    void send(long bytes, long onHeap) {
      unsent += bytes;
      backlog.sent(onHeap);
    }

    void cutOff() {
      isCutOff = true;
      unsent = 0;
    }
  }
}
