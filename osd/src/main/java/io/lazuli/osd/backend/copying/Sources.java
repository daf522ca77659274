package io.lazuli.osd.backend.copying;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.backend.BackendHost;
import io.lazuli.osd.backend.RecoveryResult;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.copy.StoredObjects;
import io.lazuli.osd.log.Version;
import io.lazuli.osd.peer.ShardData;
import io.lazuli.osd.peer.ShardQuery;
import java.util.List;
import java.util.function.Consumer;

/** Reads one version of an object from whichever copy has it. Each read may use another. */
public final class Sources implements PieceReader {
  private final BackendHost host;
  private final ObjectId head;
  private final Version need;
  private final Consumer<RecoveryResult> failed;
  private final List<Member> candidates;
  private int preferred;
  private boolean sawDamage;
  private Version newestOlder = Version.ZERO;

  public Sources(BackendHost host, ObjectId head, Version need, Consumer<RecoveryResult> failed) {
    this.host = host;
    this.head = head;
    this.need = need;
    this.failed = failed;
    this.candidates = host.sources(head);
  }

  @Override
  public void read(ShardQuery query, Consumer<ShardData> found) {
    if (candidates.isEmpty()) {
      host.later(this::giveUp);
    } else {
      ask(query, found, candidates.size());
    }
  }

  private void ask(ShardQuery query, Consumer<ShardData> found, int triesLeft) {
    Member source = candidates.get(preferred);
    host.read(
        source,
        query,
        answer -> {
          if (answer.version().equals(need) && answer.status() == ShardData.Status.FOUND) {
            found.accept(answer);
            return;
          }
          noteFailure(source, answer);
          preferred = (preferred + 1) % candidates.size();
          if (triesLeft > 1) {
            ask(query, found, triesLeft - 1);
          } else {
            giveUp();
          }
        });
  }

  private void noteFailure(Member source, ShardData answer) {
    Version version = answer.version();
    if (version.equals(need) || version.equals(StoredObjects.UNREADABLE)) {
      sawDamage = true;
      host.suspect(head, source);
    } else if (version.isBefore(need) && newestOlder.isBefore(version)) {
      newestOlder = version;
    }
  }

  private void giveUp() {
    RecoveryResult.Status why =
        sawDamage ? RecoveryResult.Status.SOURCES_DAMAGED : RecoveryResult.Status.UNFOUND;
    failed.accept(new RecoveryResult(why, 0, newestOlder));
  }
}
