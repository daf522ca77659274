/** One daemon in the foreground: {@code lazuli mon} and {@code lazuli osd}. */
package io.lazuli.tools.daemon;
