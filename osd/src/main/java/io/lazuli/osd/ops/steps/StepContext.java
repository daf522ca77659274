package io.lazuli.osd.ops.steps;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.classes.ObjectClasses;
import io.lazuli.osd.ops.copy.SourceCopy;
import io.lazuli.osd.task.ClientLink;
import io.lazuli.osd.task.OpsHost;
import io.lazuli.osd.watch.Watches;
import io.lazuli.protocol.op.OsdOp;

/** What stays the same through all runs of one request. */
public interface StepContext {
  OpsHost host();

  ObjectId head();

  ClientLink client();

  ObjectClasses classes();

  Watches watches();

  /** The source of a copy-from step, which is fetched once however often the request runs. */
  SourceCopy copyOf(OsdOp step);
}
