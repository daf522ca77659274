/** The packages, and what every release under {@code tests/releases} has promised for good. */
package io.lazuli.tests.release;
