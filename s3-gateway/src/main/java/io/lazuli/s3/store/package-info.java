/**
 * S3's objects, versions, uploads and listings as rows of an index. It knows nothing of HTTP or of
 * permissions.
 */
package io.lazuli.s3.store;
