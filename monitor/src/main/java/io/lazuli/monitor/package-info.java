/**
 * The monitor. {@link io.lazuli.monitor.store.MonitorStore} makes its store and {@link
 * io.lazuli.monitor.Monitor} runs it. A request goes from {@code session} to {@code leader}, which
 * drafts a change of the {@code state} and commits it through {@code consensus}.
 */
package io.lazuli.monitor;
