"""Seeded families of matrices. A generator is a dataclass of its parameters."""
