package io.lazuli.osd.ops;

import static io.lazuli.bluestore.ObjectId.HEAD;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.snapshots.SnapTrimmer;
import io.lazuli.osd.task.ClientLink;
import io.lazuli.osd.task.OpsHost;
import io.lazuli.osd.task.Outcome;
import io.lazuli.osd.task.RemoteReader;
import io.lazuli.osd.watch.Watches;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.op.ObjectLocator;
import io.lazuli.protocol.op.OpTarget;
import io.lazuli.protocol.op.OsdOpReply;
import io.lazuli.protocol.op.OsdOpRequest;

/** The objects of one placement group, as its primary serves them. Used on that group's thread. */
public final class ObjectService {
  final OpsHost host;
  final RemoteReader remoteReader;
  final OpsResources resources;
  final Watches watches;
  private final SnapTrimmer trimmer;

  public ObjectService(OpsHost host, RemoteReader remoteReader, OpsResources resources) {
    this.host = host;
    this.remoteReader = remoteReader;
    this.resources = resources;
    watches = new Watches(host, resources.notifyBudget());
    trimmer = new SnapTrimmer(host);
  }

  /** The head that a request names, as it is stored in a shard. */
  public static ObjectId headOf(OpTarget target, int shard) {
    ObjectLocator locator = target.locator();
    return new ObjectId(
        target.pg().pool(),
        shard,
        ObjectId.Kind.USER,
        target.hash(),
        Bytes.wrap(locator.namespace().array()),
        Bytes.wrap(locator.key().array()),
        Bytes.wrap(target.name().array()),
        HEAD,
        ObjectId.CURRENT);
  }

  /** The task that serves a request, which stays the caller's and must outlive the task. */
  public ClientTask task(
      ObjectId head, OsdOpRequest request, RequestClass kind, ClientLink client) {
    return new ClientTask(this, head, request, kind, client);
  }

  /** Answers a request for which {@link RequestClass#isListing} holds. */
  public OsdOpReply list(OsdOpRequest request) {
    return Listing.answer(host, request);
  }

  /** The first answer to a resent write, from what {@link Outcome.Done} said then. */
  public static OsdOpReply replay(
      OsdOpRequest request, int result, long userVersion, Bytes replyRecord, Epoch epoch) {
    return request.reply(
        result, epoch, userVersion, ReplyRecord.decode(replyRecord, request.ops()));
  }

  /** This OSD has begun to serve the placement group as its primary. */
  public void activate() {
    trimmer.activate();
  }

  /** The interval has ended. Call this before closing its tasks. */
  public void deactivate() {
    trimmer.deactivate();
    watches.clear();
  }

  /** The host's map has advanced, which may have removed snapshots or fenced watchers. */
  public void onMap() {
    trimmer.startIfDue();
    watches.sweep();
  }

  /** Whether removed snapshots are being trimmed: Ceph's {@code snaptrim} state. */
  public boolean isTrimming() {
    return trimmer.isTrimming();
  }
}
