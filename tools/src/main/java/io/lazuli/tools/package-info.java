/** The {@code lazuli} command. Each sub-command has a package; {@code cli} is what they share. */
package io.lazuli.tools;
