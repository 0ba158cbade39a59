"""Users' files in and out: decoding, one module a format, and records."""

BATCH_SIZE = 256
