package io.lazuli.tools.host;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/** Ends daemons and waits until they have let go of their devices and ports. */
public final class Shutdown {
  private static final Duration GRACE = Duration.ofSeconds(20);
  private static final Duration POLL = Duration.ofMillis(20);

  private Shutdown() {}

  /** Stops these daemons together, and returns how many were running. */
  public static int stop(Collection<Daemon> daemons) throws IOException {
    List<ProcessHandle> running =
        daemons.stream().flatMap(daemon -> daemon.process().stream()).toList();
    running.forEach(ProcessHandle::destroy);
    if (!awaitEnd(running)) {
      kill(running);
    }
    for (Daemon daemon : daemons) {
      daemon.forget();
    }
    return running.size();
  }

  static void kill(List<ProcessHandle> processes) throws IOException {
    processes.forEach(ProcessHandle::destroyForcibly);
    if (!awaitEnd(processes)) {
      throw new IOException("not even SIGKILL ends the processes " + processes);
    }
  }

  private static boolean awaitEnd(List<ProcessHandle> processes) {
    long deadline = System.nanoTime() + GRACE.toNanos();
    while (!processes.stream().map(ProcessHandle::pid).allMatch(Shutdown::hasEnded)) {
      if (System.nanoTime() - deadline > 0) {
        return false;
      }
      LockSupport.parkNanos(POLL.toNanos());
    }
    return true;
  }

  /** Where no init reaps orphans, a dead daemon stays a zombie, which Java counts as alive. */
  public static boolean hasEnded(long pid) {
    try {
      String status = Files.readString(Path.of("/proc", Long.toString(pid), "status"));
      return status.contains("State:\tZ") && status.contains("Threads:\t1\n");
    } catch (IOException gone) {
      return true;
    }
  }
}
