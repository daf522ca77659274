/** One request as the operations see it: who asks, whether they may, its body and its reply. */
package io.lazuli.s3.call;
