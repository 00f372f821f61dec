"""Limits on input, each well above real use, so that a broken or hostile file is refused quickly."""

MAX_LINE_BYTES = 64 * 2**20
MAX_DOCUMENT_CHARACTERS = 10_000_000
MAX_WHOLE_FILE_BYTES = 256 * 2**20  # for the formats that cannot be streamed
MAX_NESTING = 200
MAX_COMPRESSION_LAYERS = 3
MAX_COMPRESSION_RATIO = 500
FREELY_EXPANDED_BYTES = 32 * 2**20  # small files may have any ratio
MAX_KEPT_REJECTS = 100_000  # the rest are counted
