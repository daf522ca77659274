/** Real daemons that are killed, paused, wiped and damaged while stock clients write. */
package io.lazuli.tests.failures;
