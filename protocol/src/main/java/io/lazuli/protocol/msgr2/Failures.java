package io.lazuli.protocol.msgr2;

import io.lazuli.protocol.auth.AuthException;
import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.messenger.CloseReason;
import java.io.IOException;
import java.net.ConnectException;
import java.util.Objects;

/** What an exception on a connection means. */
final class Failures {
  private Failures() {}

  /** The kind is LOCAL for what neither the peer nor the network explains: a bug. */
  static CloseReason reasonFor(Throwable cause) {
    CloseReason.Kind kind =
        cause instanceof IOException ? CloseReason.Kind.RESET : CloseReason.Kind.LOCAL;
    if (cause instanceof DecodeException) {
      kind = CloseReason.Kind.PROTOCOL_ERROR;
    } else if (cause instanceof AuthException refusal) {
      kind = refusal.errno() == Errno.EAGAIN ? CloseReason.Kind.RESET : CloseReason.Kind.DENIED;
    }
    return new CloseReason(kind, plainCause(cause));
  }

  /** Only a refusal proves that the process is gone; an unreachable network proves nothing. */
  static CloseReason whyNotConnected(Throwable cause) {
    boolean isRefusal =
        cause instanceof ConnectException && String.valueOf(cause.getMessage()).contains("refused");
    return isRefusal
        ? new CloseReason(CloseReason.Kind.REFUSED, "connection refused")
        : new CloseReason(CloseReason.Kind.RESET, plainCause(cause));
  }

  /** Without the name of the system call, which the native transport puts in front. */
  static String plainCause(Throwable cause) {
    return Objects.toString(cause.getMessage(), cause.getClass().getSimpleName())
        .replaceFirst("^\\w+\\(\\.\\.\\) failed[^:]*: ", "");
  }
}
