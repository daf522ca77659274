/** Objects of any size, cut into pieces as libradosstriper cuts them. */
package io.lazuli.tools.rados.striper;
