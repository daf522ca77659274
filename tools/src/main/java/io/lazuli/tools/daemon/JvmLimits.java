package io.lazuli.tools.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.Platform;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Gives this process the JVM limits that its settings call for. A JVM cannot change them once it
 * runs, so it replaces itself and keeps its pid. The launcher passes those of the default setting,
 * which therefore costs no second start.
 */
final class JvmLimits {
  private JvmLimits() {}

  /** The C library's call. */
  public interface Exec extends Library {
    int execv(String program, String[] words);
  }

  /** Returns only if the JVM was started with these flags. */
  static void require(List<String> flags) throws IOException {
    String commandLine = new String(Files.readAllBytes(Path.of("/proc/self/cmdline")), UTF_8);
    List<String> words = new ArrayList<>(List.of(commandLine.split("\0", 0)));
    if (words.containsAll(flags)) {
      return;
    }
    // Of two flags with one name, the later counts.
    words.addAll(Math.max(1, words.indexOf("-cp")), flags);
    String program = Path.of("/proc/self/exe").toRealPath().toString();
    Native.load(Platform.C_LIBRARY_NAME, Exec.class).execv(program, words.toArray(String[]::new));
    throw new IOException("cannot start " + program + " again: errno " + Native.getLastError());
  }
}
