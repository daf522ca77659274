/** S3's operations, grouped by what they act on, and the table that leads a request to one. */
package io.lazuli.s3.api;
