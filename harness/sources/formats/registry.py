"""The formats by name."""

FORMATS = {"text": "0/1 text", "csv": "comma-separated 0s and 1s"}
