/** Commands to monitors and OSDs, usage figures and the cluster log. */
package io.lazuli.rados.admin;
