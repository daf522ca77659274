"""What a write must do to the bytes of an object or an image."""


def patched(data: bytes, offset: int, patch: bytes) -> bytes:
    return data[:offset].ljust(offset, b"\0") + patch + data[offset + len(patch) :]
