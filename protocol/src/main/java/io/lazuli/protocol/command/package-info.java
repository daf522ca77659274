/** Commands to monitors and to single daemons, with their answers. */
package io.lazuli.protocol.command;
