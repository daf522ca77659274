package io.lazuli.osd.pipeline;

import static java.util.Objects.requireNonNull;

import io.lazuli.osd.backend.Preparation;
import io.lazuli.osd.host.ClientRequest;
import io.lazuli.osd.log.LogEntry;
import io.lazuli.osd.ops.ClientTask;
import io.lazuli.osd.ops.ObjectService;
import io.lazuli.osd.task.ObjectTask;
import io.lazuli.osd.task.Outcome;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.op.OsdOpReply;
import io.lazuli.protocol.op.OsdOpRequest;
import io.lazuli.protocol.op.RequestId;
import org.jspecify.annotations.Nullable;

/** A task in an object's queue, and how far it has come. */
final class Job {
  /** Null for the OSD's own housekeeping. */
  final @Nullable ClientRequest request;

  final ObjectTask task;

  /** The log's length when it was last searched for this request. */
  long searchedAt = -1;

  /** The task's outcome, once it has one. */
  Outcome.@Nullable Done done;

  /** The answer if it does not come from the task: an earlier attempt's, or a failure. */
  LogEntry.@Nullable Answer answer;

  /** Set if the task cannot be run. */
  @Nullable Errno failure;

  /** What the back end has read for this write. */
  Preparation.@Nullable Material material;

  /** The entry that must be settled before the answer goes out, or 0. */
  long logged;

  boolean isFinished;
  boolean hasTriedRepair;

  /** Whether the task failed on metadata that cannot be read. */
  boolean hasMetDamage;

  Job(@Nullable ClientRequest request, ObjectTask task) {
    this.request = request;
    this.task = task;
  }

  /** Null unless a client asked for something that is logged. */
  @Nullable RequestId writeId() {
    return request == null || !task.writes()
        ? null
        : request.message().requestId(request.link().id());
  }

  boolean passesWaitingCopy() {
    return request != null && request.kind().passesWaitingCopy(request.message());
  }

  void waitsFor(ClientRequest.Stage stage) {
    if (request != null) {
      request.waitsFor(stage);
    }
  }

  /** Answers the client, if there is one, and ends the task. */
  void complete(Epoch epoch) {
    if (request != null) {
      request.reply(reply(request.message(), epoch));
    }
    if (done != null && failure == null) {
      task.committed();
    }
    close();
  }

  /** Ends the job unanswered if its request is abandoned, and tells whether. */
  boolean dropIfAbandoned() {
    if (request == null || !request.isAbandoned()) {
      return false;
    }
    close();
    request.drop();
    return true;
  }

  /** Releases all but the request. */
  void close() {
    releaseMaterial();
    task.close();
  }

  void releaseMaterial() {
    if (material != null) {
      material.release();
      material = null;
    }
  }

  private OsdOpReply reply(OsdOpRequest message, Epoch epoch) {
    if (failure != null) {
      return message.refuse(failure, epoch);
    }
    if (answer != null) {
      return ObjectService.replay(
          message, answer.result(), answer.userVersion(), answer.reply(), epoch);
    }
    return ((ClientTask) task).reply(requireNonNull(done), epoch);
  }
}
