package io.lazuli.tests.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A real process, with a deadline, that no Ceph setting of the caller's environment reaches. */
public final class Command {
  private final ProcessBuilder builder = new ProcessBuilder();
  private Duration deadline = Duration.ofMinutes(3);
  private byte[] input = new byte[0];

  private Command() {
    builder.environment().keySet().removeIf(name -> name.startsWith("CEPH_"));
    builder.environment().put("AWS_EC2_METADATA_DISABLED", "true");
  }

  public static Command of(Object... words) {
    return new Command().with(words);
  }

  public Command with(Object... words) {
    for (Object word : words) {
      builder.command().add(word.toString());
    }
    return this;
  }

  public Command env(String name, Object value) {
    builder.environment().put(name, value.toString());
    return this;
  }

  public Command in(Path folder) {
    builder.directory(folder.toFile());
    return this;
  }

  public Command input(byte[] bytes) {
    input = bytes.clone();
    return this;
  }

  public Command within(Duration limit) {
    deadline = limit;
    return this;
  }

  /** Runs to the end, whatever the exit code. */
  public Outcome run() {
    try (Running running = start()) {
      return running.await();
    }
  }

  /** Runs to the end, and fails the test unless the exit code is 0. */
  public Outcome ok() {
    return run().assertSucceeded();
  }

  /** Starts in the background; closing the result kills what is left of the process. */
  public Running start() {
    try {
      return new Running(Files.createTempDirectory("lazuli-command"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A started command. Its streams are files, so that a full pipe never blocks it. */
  public final class Running implements AutoCloseable {
    private final Path streams;
    private final Process process;

    private Running(Path streams) throws IOException {
      this.streams = streams;
      process =
          builder
              .redirectInput(Files.write(streams.resolve("in"), input).toFile())
              .redirectOutput(streams.resolve("out").toFile())
              .redirectError(streams.resolve("err").toFile())
              .start();
    }

    public Process process() {
      return process;
    }

    public String outputSoFar() {
      return read("out");
    }

    public Outcome await() {
      try {
        if (!process.waitFor(deadline.toMillis(), TimeUnit.MILLISECONDS)) {
          throw new AssertionError(
              builder.command() + " ran past " + deadline + ":\n" + read("out") + read("err"));
        }
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new AssertionError(e);
      }
      return new Outcome(
          List.copyOf(builder.command()), process.exitValue(), read("out"), read("err"));
    }

    private String read(String stream) {
      try {
        return new String(Files.readAllBytes(streams.resolve(stream)), UTF_8);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    @Override
    public void close() {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly().onExit().join();
      Scratch.delete(streams);
    }
  }
}
