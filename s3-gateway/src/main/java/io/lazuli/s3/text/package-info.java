/**
 * The text formats of S3: XML, JSON, percent-encoding, dates and wildcards, each read within
 * limits.
 */
package io.lazuli.s3.text;
