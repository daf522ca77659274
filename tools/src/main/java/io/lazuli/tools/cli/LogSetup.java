package io.lazuli.tools.cli;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.encoder.PatternLayoutEncoder;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.OutputStreamAppender;
import ch.qos.logback.core.rolling.RollingFileAppender;
import ch.qos.logback.core.rolling.SizeBasedTriggeringPolicy;
import ch.qos.logback.core.spi.ContextAwareBase;
import ch.qos.logback.core.util.FileSize;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.slf4j.LoggerFactory;

/** Configures Logback in code, which starts much sooner than its XML reader. */
public final class LogSetup extends ContextAwareBase implements Configurator {
  /** Control characters in a message, which may quote a user's name, cannot forge a line. */
  private static final String PATTERN =
      "%d{yyyy-MM-dd'T'HH:mm:ss.SSSZ} %-5level [%thread] %logger{0}: %replace(%msg){'\\p{Cc}','?'}%n";

  private static final FileSize FILE_SIZE = new FileSize(32 * FileSize.MB_COEFFICIENT);

  @Override
  public ExecutionStatus configure(LoggerContext loggers) {
    if (System.getProperty("logback.configurationFile") != null) {
      return ExecutionStatus.INVOKE_NEXT_IF_ANY;
    }
    loggers.getLogger(Logger.ROOT_LOGGER_NAME).setLevel(Level.WARN);
    loggers
        .getLogger("io.lazuli")
        .setLevel(Level.toLevel(System.getenv(Logging.LEVEL_VARIABLE), Level.INFO));
    ConsoleAppender<ILoggingEvent> console = new ConsoleAppender<>();
    console.setTarget("System.err");
    logOnlyTo(console, loggers);
    return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
  }

  /** Sends the log to a file that rotates by size, instead of to standard error. */
  public static void toFile(Path file) {
    LoggerContext loggers = (LoggerContext) LoggerFactory.getILoggerFactory();
    RollingFileAppender<ILoggingEvent> appender = new RollingFileAppender<>();
    appender.setContext(loggers);
    appender.setFile(file.toString());

    NumberedLogs rotation = new NumberedLogs(file);
    rotation.setContext(loggers);
    rotation.setParent(appender);
    rotation.start();
    appender.setRollingPolicy(rotation);

    SizeBasedTriggeringPolicy<ILoggingEvent> trigger = new SizeBasedTriggeringPolicy<>();
    trigger.setContext(loggers);
    trigger.setMaxFileSize(FILE_SIZE);
    trigger.start();
    appender.setTriggeringPolicy(trigger);
    logOnlyTo(appender, loggers);
  }

  private static void logOnlyTo(
      OutputStreamAppender<ILoggingEvent> appender, LoggerContext loggers) {
    PatternLayoutEncoder encoder = new PatternLayoutEncoder();
    encoder.setContext(loggers);
    encoder.setPattern(PATTERN);
    encoder.setCharset(StandardCharsets.UTF_8);
    encoder.start();
    appender.setContext(loggers);
    appender.setEncoder(encoder);
    appender.start();
    // A log file that cannot be opened must not silence the daemon.
    if (appender.isStarted()) {
      Logger root = loggers.getLogger(Logger.ROOT_LOGGER_NAME);
      root.detachAndStopAllAppenders();
      root.addAppender(appender);
    }
  }
}
