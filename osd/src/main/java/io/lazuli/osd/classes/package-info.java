/**
 * Object classes: methods that clients call on an object, and that run inside its transaction. This
 * is the interface for writing one; the classes that ship are in the packages below.
 */
package io.lazuli.osd.classes;
