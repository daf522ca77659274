package io.lazuli.tools.cli;

import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** Reports a failed command as one line on standard error. The stack trace goes to the log. */
public final class ErrorLine
    implements CommandLine.IExecutionExceptionHandler, CommandLine.IParameterExceptionHandler {
  private static final int MAX_SUGGESTIONS = 3;

  @Override
  public int handleExecutionException(Exception failure, CommandLine command, ParseResult parsed) {
    LoggerFactory.getLogger(ErrorLine.class).debug("the command failed", failure);
    print(command, describe(failure));
    return CommandLine.ExitCode.SOFTWARE;
  }

  @Override
  public int handleParseException(ParameterException failure, String[] args) {
    CommandLine command = failure.getCommandLine();
    print(command, describe(failure) + wayOut(failure));
    return CommandLine.ExitCode.USAGE;
  }

  private static String wayOut(ParameterException failure) {
    String help = nameOf(failure.getCommandLine()) + " --help";
    List<String> near =
        failure instanceof UnmatchedArgumentException unknown
            ? unknown.getSuggestions()
            : List.of();
    return near.isEmpty() || near.size() > MAX_SUGGESTIONS
        ? "; see " + help
        : "; did you mean " + String.join(" or ", near) + "? Else see " + help;
  }

  /** The cause in words, without the wrappers that futures and streams put around it. */
  public static String describe(Throwable failure) {
    Throwable cause = failure.getCause();
    if (cause != null
        && (failure instanceof CompletionException
            || failure instanceof ExecutionException
            || (failure instanceof UncheckedIOException
                && cause.toString().equals(failure.getMessage())))) {
      return describe(cause);
    }
    if (failure instanceof FileSystemException file && file.getReason() == null) {
      return file.getFile() + ": " + reason(file);
    }
    String message = failure.getMessage();
    return message == null ? failure.toString() : message;
  }

  /** These exceptions carry the file's name alone; their class is the reason. */
  private static String reason(FileSystemException failure) {
    if (failure instanceof NoSuchFileException) {
      return "No such file or directory";
    } else if (failure instanceof AccessDeniedException) {
      return "Permission denied";
    } else if (failure instanceof FileAlreadyExistsException) {
      return "File exists";
    } else if (failure instanceof NotDirectoryException) {
      return "Not a directory";
    }
    return failure.getClass().getSimpleName();
  }

  private static void print(CommandLine command, String message) {
    // A name that holds a line break or an escape sequence stays text.
    command.getErr().println(nameOf(command) + ": " + message.replaceAll("\\p{Cc}", "?"));
  }

  private static String nameOf(CommandLine command) {
    return command.getCommandSpec().qualifiedName();
  }
}
