/**
 * Users and buckets. They are keys of one RADOS object, so that several change at once, and
 * gateways cache them without ever serving a superseded one.
 */
package io.lazuli.s3.catalog;
