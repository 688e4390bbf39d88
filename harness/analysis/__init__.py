"""Checks of results, the audit of the proof, and the hunt for hard matrices."""
