package io.lazuli.monitor.command;

import io.lazuli.protocol.command.CommandResult;
import io.lazuli.protocol.encoding.ByteString;
import java.util.Collection;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A successful command's answer, in whichever format is asked for.
 *
 * @param status goes to standard error
 * @param data what the JSON formats show; null if they show the plain output too
 */
public record Reply(String status, @Nullable Object data, Supplier<ByteString> plain) {
  /** Only a line on standard error. */
  public static Reply status(String status) {
    return new Reply(status, null, () -> ByteString.EMPTY);
  }

  public static Reply done() {
    return status("");
  }

  public static Reply of(Object data, Supplier<String> plain) {
    return new Reply("", data, () -> ByteString.of(plain.get()));
  }

  /** Data whose plain form is indented JSON. */
  public static Reply json(Object data) {
    return of(data, () -> Json.write(data, true) + "\n");
  }

  /** A list whose plain form has an item on each line. */
  public static Reply list(Collection<?> items) {
    return of(items, () -> Texts.lines(items));
  }

  public static Reply raw(ByteString output) {
    return new Reply("", null, () -> output);
  }

  public Reply withStatus(String line) {
    return new Reply(line, data, plain);
  }

  CommandResult render(String format) {
    if (data == null || format.equals(Arguments.PLAIN)) {
      return new CommandResult(0, status, plain.get());
    }
    boolean pretty = format.equals(Arguments.PRETTY_JSON);
    return CommandResult.success(status, Json.write(data, pretty) + (pretty ? "\n" : ""));
  }
}
