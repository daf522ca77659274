package io.lazuli.osd.simulation;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.Transaction;
import io.lazuli.osd.log.LogEntry;
import io.lazuli.osd.peer.Body;
import io.lazuli.osd.peer.ReplicationMessages;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.concurrent.Executor;

/** Mistakes that a PG might make, brought about from outside, which the simulation must notice. */
enum PlantedBug {
  NONE,

  /** One OSD acknowledges what it has not committed. */
  ACKNOWLEDGES_BEFORE_COMMIT {
    @Override
    ObjectStore store(int osd, ObjectStore real) {
      return osd != 1
          ? real
          : (ObjectStore)
              Proxy.newProxyInstance(
                  ObjectStore.class.getClassLoader(),
                  new Class<?>[] {ObjectStore.class},
                  (proxy, method, arguments) -> hastily(real, method, arguments));
    }
  },

  /** A new primary does not wait for the lease of the old one. */
  IGNORES_LEASES {
    @Override
    Body tamper(Body body) {
      return body instanceof ReplicationMessages.LeaseRequest request
          ? new ReplicationMessages.LeaseRequest(request.stampNanos(), 0)
          : body;
    }
  },

  /** Replicas do not log which request an entry came from. */
  FORGETS_REQUESTS {
    @Override
    Body tamper(Body body) {
      if (!(body instanceof ReplicationMessages.Write write)) {
        return body;
      }
      LogEntry entry = LogEntry.decode(write.entry().array());
      byte[] nameless =
          new LogEntry(entry.version(), null, entry.change(), entry.totals()).encode();
      return new ReplicationMessages.Write(Bytes.wrap(nameless), write.change(), write.settled());
    }
  },

  /** Shards free what they kept for a write as soon as the next one comes. */
  FREES_OLD_DATA_EARLY {
    @Override
    Body tamper(Body body) {
      return body instanceof ReplicationMessages.Write write
          ? new ReplicationMessages.Write(
              write.entry(),
              write.change(),
              LogEntry.versionOf(write.entry().array()).counter() - 1)
          : body;
    }
  };

  ObjectStore store(int osd, ObjectStore real) {
    return real;
  }

  Body tamper(Body body) {
    return body;
  }

  private static Object hastily(ObjectStore real, Method method, Object[] arguments)
      throws Throwable {
    if (method.getName().equals("submit")) {
      real.submit((Transaction) arguments[0], Runnable::run, () -> {});
      ((Executor) arguments[1]).execute(((ObjectStore.CommitListener) arguments[2])::committed);
      return null;
    }
    try {
      return method.invoke(real, arguments);
    } catch (InvocationTargetException e) {
      throw e.getCause();
    }
  }
}
