/** The session with the monitors that every client and OSD keeps. */
package io.lazuli.protocol.monclient;
