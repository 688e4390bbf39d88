"""Python objects as instances."""

from typing import Any

from harness.problem.instance import Instance


def as_instance(value: Any) -> Instance:
    return value if isinstance(value, Instance) else Instance(value)
