package io.lazuli.rados.admin;

import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;

/**
 * A daemon's answer to a command. A refusal is an answer too, and may carry output.
 *
 * @param code 0, or the positive error number
 * @param status the remark that {@code ceph} prints on standard error
 * @param output what {@code ceph} prints on standard output
 */
public record CommandReply(int code, String status, Bytes output) {
  /** The output of a command that succeeded; a {@link RadosException} otherwise. */
  public Bytes orThrow() {
    if (code != 0) {
      throw RadosException.of(code, status.isBlank() ? Errno.of(code).description() : status);
    }
    return output;
  }
}
