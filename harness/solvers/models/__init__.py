"""The 0/1 programs behind ``cpsat`` and ``ilp``, and the two libraries that solve them."""
