/**
 * Not part of the API. Gets each request to the right OSD, again and again until it is answered.
 */
package io.lazuli.rados.internal.dispatch;
