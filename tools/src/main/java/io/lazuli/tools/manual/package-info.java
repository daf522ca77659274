/** Writes the package's man page and shell completion from the commands' own definitions. */
package io.lazuli.tools.manual;
