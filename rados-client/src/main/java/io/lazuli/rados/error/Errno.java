package io.lazuli.rados.error;

/** The Linux error numbers that a cluster answers with. */
public enum Errno {
  /** The capabilities do not cover the request. */
  EPERM(1, "Operation not permitted"),
  /** No such pool, object, snapshot or lock. */
  ENOENT(2, "No such file or directory"),
  /** The waiting thread was interrupted. */
  EINTR(4, "Interrupted system call"),
  /** Stored data is damaged or cannot be read. */
  EIO(5, "Input/output error"),
  /** The daemon is down. */
  ENXIO(6, "No such device or address"),
  /** Too many steps or arguments. */
  E2BIG(7, "Argument list too long"),
  /** An image has features that the caller does not know. */
  ENOEXEC(8, "Exec format error"),
  /** Not now; the request may be sent again. */
  EAGAIN(11, "Resource temporarily unavailable"),
  /** The daemon has no memory for the request. */
  ENOMEM(12, "Cannot allocate memory"),
  /** The key or the command was refused. */
  EACCES(13, "Permission denied"),
  /** Another client holds the lock, or still uses the thing. */
  EBUSY(16, "Device or resource busy"),
  /** What was to be created is there already. */
  EEXIST(17, "File exists"),
  /** The two things must be in one pool. */
  EXDEV(18, "Invalid cross-device link"),
  /** No such device. */
  ENODEV(19, "No such device"),
  /** An argument or the configuration is wrong. */
  EINVAL(22, "Invalid argument"),
  /** The object or the request would pass its size limit. */
  EFBIG(27, "File too large"),
  /** The cluster is full. */
  ENOSPC(28, "No space left on device"),
  /** A snapshot cannot be written. */
  EROFS(30, "Read-only file system"),
  /** A number is outside what an object class takes. */
  EDOM(33, "Numerical argument out of domain"),
  /** A number is out of range, or the object is newer than the asserted version. */
  ERANGE(34, "Numerical result out of range"),
  /** A name, namespace or locator key is too long. */
  ENAMETOOLONG(36, "File name too long"),
  /** The feature is switched off or unknown. */
  ENOSYS(38, "Function not implemented"),
  /** What was to be removed still holds something. */
  ENOTEMPTY(39, "Directory not empty"),
  /** No such extended attribute. */
  ENODATA(61, "No data available"),
  /** An answer could not be decoded. */
  EBADMSG(74, "Bad message"),
  /** An output is too large, or the object is older than the asserted version. */
  EOVERFLOW(75, "Value too large for defined data type"),
  /** The data differs from what was asserted. */
  EILSEQ(84, "Invalid or incomplete multibyte or wide character"),
  /** The object has seen a newer snapshot context. */
  EOLDSNAPC(85, "The snapshot context is out of date"),
  /** The request carries too much data. */
  EMSGSIZE(90, "Message too long"),
  /** The cluster or the pool does not offer this. */
  EOPNOTSUPP(95, "Operation not supported"),
  /** The OSD has dropped the watch. */
  ENOTCONN(107, "Transport endpoint is not connected"),
  /** Also Ceph's answer to a client that is on the blocklist. */
  ESHUTDOWN(108, "Cannot send after transport endpoint shutdown"),
  /** No answer came in time. */
  ETIMEDOUT(110, "Connection timed out"),
  /** No monitor is listening. */
  ECONNREFUSED(111, "Connection refused"),
  /** The change has been asked for already. */
  EALREADY(114, "Operation already in progress"),
  /** What the request was based on has changed. */
  ESTALE(116, "Stale file handle"),
  /** The pool has reached its quota. */
  EDQUOT(122, "Disk quota exceeded"),
  /** A comparison did not hold. */
  ECANCELED(125, "Operation canceled"),
  /** Any other number; {@link RadosException#code} has it. */
  OTHER(0, "Unknown error");

  private final int code;
  private final String description;

  Errno(int code, String description) {
    this.code = code;
    this.description = description;
  }

  /** The constant for a number of either sign. */
  public static Errno of(int code) {
    for (Errno errno : values()) {
      if (errno.code == code || errno.code == -code) {
        return errno;
      }
    }
    return OTHER;
  }

  /** The positive number. */
  public int code() {
    return code;
  }

  /** The words that C's {@code strerror} has for it. */
  public String description() {
    return description;
  }
}
