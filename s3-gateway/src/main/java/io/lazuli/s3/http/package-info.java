/**
 * HTTP/1.1 on Netty. Event loops move bytes and never wait; each request runs on a thread of its
 * own as plain blocking code, so that a slow client holds up only itself.
 */
package io.lazuli.s3.http;
