package io.lazuli.rados.internal.step;

import io.lazuli.protocol.op.ObjectLocator;
import io.lazuli.rados.snapshot.ObjectClone;
import io.lazuli.rados.snapshot.SnapContext;
import java.time.Duration;

/** What all requests of one view of a pool have in common. */
public record Scope(
    String poolName, ObjectLocator locator, long snapshot, SnapContext context, Duration timeout) {
  public static final String ALL_NAMESPACES = ObjectLocator.ALL_NAMESPACES.text();

  public Scope {
    if (timeout.isNegative()) {
      throw new IllegalArgumentException("a time-out must not be negative");
    }
  }

  public static Scope of(long pool, String name, Duration timeout) {
    return new Scope(name, ObjectLocator.of(pool), ObjectClone.HEAD, SnapContext.NONE, timeout);
  }

  public long pool() {
    return locator.pool();
  }

  public String namespace() {
    return Wire.bytes(locator.namespace()).toUtf8();
  }

  public Scope withNamespace(String namespace) {
    return with(ObjectLocator.of(pool(), Wire.name(namespace), locator.key()));
  }

  public Scope withLocator(String key) {
    return with(ObjectLocator.of(pool(), locator.namespace(), Wire.name(key)));
  }

  public Scope withSnapshot(long id) {
    return new Scope(poolName, locator, id, context, timeout);
  }

  public Scope withSnapContext(SnapContext newContext) {
    return new Scope(poolName, locator, snapshot, newContext, timeout);
  }

  public Scope withTimeout(Duration newTimeout) {
    return new Scope(poolName, locator, snapshot, context, newTimeout);
  }

  private Scope with(ObjectLocator newLocator) {
    return new Scope(poolName, newLocator, snapshot, context, timeout);
  }
}
