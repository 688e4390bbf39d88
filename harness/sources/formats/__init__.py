"""File formats: a module each, and one registry."""
