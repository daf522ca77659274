/** Block device images, through stock clients. */
package io.lazuli.tests.rbd;
