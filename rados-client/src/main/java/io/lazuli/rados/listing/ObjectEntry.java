package io.lazuli.rados.listing;

/** A listed object. The namespace and the locator key are empty where it has none. */
public record ObjectEntry(String namespace, String name, String locator) {}
