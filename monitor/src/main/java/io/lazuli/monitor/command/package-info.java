/**
 * How a command is declared, parsed and answered. The commands themselves are in the sub-packages,
 * one for each area.
 */
package io.lazuli.monitor.command;
