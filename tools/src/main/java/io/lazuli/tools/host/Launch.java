package io.lazuli.tools.host;

import io.lazuli.protocol.entity.EntityName;
import io.lazuli.tools.cli.ErrorLine;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;

/**
 * The daemons that one command starts, as a whole: unless {@link #keep} is called, closing it or
 * interrupting the command kills them all. Daemons that were running before are never touched.
 */
public final class Launch implements Closeable {
  private static final Duration PATIENCE = Duration.ofMinutes(5);
  private static final Executor AFTER_A_PAUSE =
      CompletableFuture.delayedExecutor(50, TimeUnit.MILLISECONDS);

  private final HostFolder folder;
  private final Map<Daemon, Process> started = new LinkedHashMap<>();
  private final CompletableFuture<Void> anyEnded = new CompletableFuture<>();
  private boolean closed;

  public Launch(HostFolder folder) {
    this.folder = folder;
    Runtime.getRuntime().addShutdownHook(new Thread(this::closeOnExit));
  }

  /** Starts the daemon unless it is running. */
  public synchronized void start(EntityName name) throws IOException {
    Daemon daemon = new Daemon(folder, name);
    if (closed) {
      throw new IOException("interrupted");
    }
    if (!started.containsKey(daemon) && daemon.process().isEmpty()) {
      Process process = daemon.start();
      started.put(daemon, process);
      var unused = process.onExit().thenRun(() -> anyEnded.complete(null));
    }
  }

  /** Waits for a step of the start-up, but no longer than the started daemons live. */
  public <T> T await(String what, CompletableFuture<T> step) throws IOException {
    try {
      CompletableFuture.anyOf(step, anyEnded).get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
      requireAllAlive();
      return step.get();
    } catch (TimeoutException e) {
      throw new IOException(
          "waited %d s for %s; the logs are in %s"
              .formatted(PATIENCE.toSeconds(), what, folder.logFolder()),
          e);
    } catch (ExecutionException e) {
      requireAllAlive();
      throw new IOException(what + ": " + ErrorLine.describe(e), e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IOException("interrupted", e);
    }
  }

  void awaitCondition(String what, BooleanSupplier condition) throws IOException {
    await(what, poll(condition));
  }

  private static CompletableFuture<Boolean> poll(BooleanSupplier condition) {
    return condition.getAsBoolean()
        ? CompletableFuture.completedFuture(true)
        : CompletableFuture.supplyAsync(() -> condition, AFTER_A_PAUSE).thenCompose(Launch::poll);
  }

  private synchronized void requireAllAlive() throws IOException {
    for (Map.Entry<Daemon, Process> entry : started.entrySet()) {
      if (!entry.getValue().isAlive()) {
        Daemon daemon = entry.getKey();
        throw new IOException(
            daemon.name() + " did not start: " + daemon.lastWords(entry.getValue().exitValue()));
      }
    }
  }

  /** Leaves the daemons running. */
  public synchronized void keep() throws IOException {
    requireAllAlive();
    started.clear();
  }

  @Override
  public synchronized void close() throws IOException {
    closed = true;
    Shutdown.kill(started.values().stream().map(Process::toHandle).toList());
    for (Daemon daemon : started.keySet()) {
      daemon.forget();
    }
    started.clear();
  }

  private void closeOnExit() {
    try {
      close();
    } catch (IOException e) {
      System.err.println("lazuli: " + ErrorLine.describe(e));
    }
  }
}
