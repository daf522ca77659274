/** Starts real clusters and real commands for the whole-system tests. */
package io.lazuli.tests.harness;
