/** What the client commands share: connecting, failing in one line, and the forms of output. */
package io.lazuli.tools.client;
