/** The threads on which the gateway waits for the cluster and for clients. */
package io.lazuli.s3.threads;
