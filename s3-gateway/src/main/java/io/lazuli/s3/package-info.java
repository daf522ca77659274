/**
 * The S3 gateway. {@link io.lazuli.s3.Gateway} assembles it; a request passes from {@code http}
 * through {@code auth} and {@code api} to {@code store}, which keeps it in {@code catalog}, {@code
 * index} and {@code data}.
 */
package io.lazuli.s3;
