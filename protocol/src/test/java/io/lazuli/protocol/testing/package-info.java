/** Stand-ins for the other end of a connection, for tests here and in other modules. */
package io.lazuli.protocol.testing;
