package io.lazuli.rados.internal.dispatch;

import io.lazuli.rados.error.Errno;

/** Why a request is kept back, and how it fails if its time runs out meanwhile. */
enum Hold {
  PAUSED(Errno.ETIMEDOUT, "the cluster is paused; 'ceph osd unpause' resumes it"),
  FULL(Errno.ENOSPC, "the pool is full"),
  QUOTA(Errno.EDQUOT, "the pool has reached its quota"),
  NO_PRIMARY(Errno.ETIMEDOUT, "none of its OSDs is up; see 'ceph health detail'"),
  BACKOFF(Errno.ETIMEDOUT, "its OSD cannot serve it yet; see 'ceph health detail'"),
  DISCONNECTED(Errno.ETIMEDOUT, "its OSD cannot be reached; see 'ceph health detail'");

  final Errno errno;
  final String reason;

  Hold(Errno errno, String reason) {
    this.errno = errno;
    this.reason = reason;
  }
}
