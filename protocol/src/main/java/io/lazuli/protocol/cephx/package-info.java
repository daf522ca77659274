/** Authentication: cephx with its tickets and rotating keys, and the method that checks nothing. */
package io.lazuli.protocol.cephx;
