/** Watch and notify through stock clients, with real processes. */
package io.lazuli.tests.watch;
