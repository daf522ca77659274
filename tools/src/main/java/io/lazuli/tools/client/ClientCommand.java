package io.lazuli.tools.client;

import io.lazuli.rados.Rados;
import io.lazuli.rados.RadosOptions;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.tools.cli.DefaultCluster;
import io.lazuli.tools.cli.ErrorLine;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** A command that talks to a cluster: the flags that say which, and the one line when it fails. */
@Command(defaultValueProvider = CephArgs.class)
public abstract class ClientCommand implements Callable<Integer> {
  private static final int USAGE_ERROR = 2;

  @Option(
      names = {"-c", "--conf"},
      paramLabel = "FILE",
      description =
          "The cluster's ceph.conf. Default: $CEPH_CONF, /etc/ceph/ceph.conf, or the"
              + " cluster of a plain 'lazuli up'.")
  private @Nullable Path conf;

  @Option(
      names = {"-m", "--mon-host", "--mon_host"},
      paramLabel = "ADDRESSES",
      description = "The monitors to connect to.")
  private @Nullable String monitors;

  @Option(
      names = {"-n", "--name", "--id", "--user"},
      paramLabel = "USER",
      description = "Who connects. Default: client.admin.")
  private String user = "admin";

  @Option(
      names = {"-k", "--keyring"},
      paramLabel = "FILE",
      description = "The user's keyring.")
  private @Nullable String keyring;

  @Option(names = "--keyfile", paramLabel = "FILE", description = "A file with the user's key.")
  private @Nullable String keyfile;

  @Option(
      names = "--connect-timeout",
      paramLabel = "SECONDS",
      description = "How long to try the monitors. Default: 30.")
  private int connectSeconds = 30;

  @Option(
      names = {"--request-timeout", "--rados-osd-op-timeout"},
      paramLabel = "SECONDS",
      description = "How long a request may take; 0 for ever. Default: 60.")
  private int requestSeconds = 60;

  @Spec private @Nullable CommandSpec described;

  private final String name;
  private final Printer out = Printer.standardOutput();
  private @Nullable Rados rados;

  protected ClientCommand(String name) {
    this.name = name;
  }

  /** The verbs that the command knows by itself, for the man page and for completion. */
  public List<? extends Verb<?>> verbs() {
    return List.of();
  }

  /** Does the work and gives the exit code. */
  protected abstract int run() throws IOException;

  /** The exit code for a failure with this errno. */
  protected int exitCode(int errno) {
    return errno;
  }

  @Override
  public final Integer call() {
    try {
      try {
        return run();
      } finally {
        out.flush();
      }
    } catch (IllegalArgumentException e) {
      return fail(String.valueOf(e.getMessage()), USAGE_ERROR);
    } catch (RadosException e) {
      return fail(String.valueOf(e.getMessage()), exitCode(e.code()));
    } catch (IOException | UncheckedIOException e) {
      return fail(e);
    } finally {
      if (rados != null) {
        rados.close();
      }
    }
  }

  /** The connection, made when first needed so that a mistyped command fails without one. */
  public final Rados rados() {
    if (rados == null) {
      rados = connection().connect();
    }
    return rados;
  }

  /** Standard output. */
  public final Printer out() {
    return out;
  }

  /** Reports a failure that does not end the command. */
  public final void complain(String message) {
    Printer.remark("lazuli " + name + ": " + Printer.oneLine(message));
  }

  /** The ceph.conf that the flags lead to, which need not exist. */
  protected final Path confFile() {
    return DefaultCluster.conf(conf);
  }

  /** The connection that the flags describe. */
  protected RadosOptions connection() {
    RadosOptions options =
        Rados.builder()
            .user(user)
            .waitForMonitors(false)
            .connectTimeout(Duration.ofSeconds(connectSeconds))
            .requestTimeout(Duration.ofSeconds(requestSeconds));
    Map<String, String> settings =
        described == null ? Map.of() : new CephArgs().settings(described);
    settings.forEach(options::set);
    Path file = confFile();
    if (conf != null || Files.exists(file)) {
      options.configFile(file);
    } else if (monitors == null) {
      throw RadosException.of(
          Errno.ENOENT,
          "there is no " + file + "; start a cluster with 'lazuli up', or name one with -c");
    }
    if (monitors != null) {
      options.set("mon_host", monitors);
    }
    if (keyring != null) {
      options.set("keyring", keyring);
    }
    if (keyfile != null) {
      options.set("keyfile", keyfile);
    }
    return options;
  }

  private int fail(Exception e) {
    Errno errno = Errno.EIO;
    if (e instanceof NoSuchFileException) {
      errno = Errno.ENOENT;
    } else if (e instanceof AccessDeniedException) {
      errno = Errno.EACCES;
    } else if (e instanceof FileAlreadyExistsException) {
      errno = Errno.EEXIST;
    }
    return fail(ErrorLine.describe(e), exitCode(errno.code()));
  }

  private int fail(String message, int exitCode) {
    complain(message);
    return exitCode;
  }
}
