/**
 * Lazuli beside real Ceph, under the same clients. {@code tests/benchmark} runs it, and
 * docs/performance.md gives the method.
 */
package io.lazuli.tests.bench;
