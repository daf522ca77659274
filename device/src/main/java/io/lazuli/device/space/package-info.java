/** Free space on a plain device, shared by object data and BlueFS. */
package io.lazuli.device.space;
