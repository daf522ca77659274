/** One daemon in the foreground: {@code lazuli mon}, {@code osd} and {@code s3}. */
package io.lazuli.tools.daemon;
