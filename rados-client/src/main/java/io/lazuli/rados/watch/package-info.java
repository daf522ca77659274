/** Watch and notify: messages between the clients that share an object. */
package io.lazuli.rados.watch;
