/** {@code lazuli s3-admin}: S3 users, keys, quotas and buckets, in the words of radosgw-admin. */
package io.lazuli.tools.s3;
