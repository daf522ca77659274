/**
 * The arguments and stored values of the object class {@code s3index}, which keeps one shard of an
 * S3 bucket's index. The class runs in the OSD and the gateway calls it; docs/formats/s3.md has the
 * layout.
 */
package io.lazuli.protocol.index;
