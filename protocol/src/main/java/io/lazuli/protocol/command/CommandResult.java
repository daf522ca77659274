package io.lazuli.protocol.command;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Errno;

/**
 * The answer to a command.
 *
 * @param result zero, or a negative error number
 * @param status what the tools print on standard error
 * @param output what they print on standard output
 */
public record CommandResult(int result, String status, ByteString output) {
  public static CommandResult success(String status, String output) {
    return new CommandResult(0, status, ByteString.of(output));
  }

  public static CommandResult failure(Errno errno, String status) {
    return new CommandResult(errno.result(), status, ByteString.EMPTY);
  }
}
