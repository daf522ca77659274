/** What every sub-command shares: errors as one line, logging, and the default cluster. */
package io.lazuli.tools.cli;
