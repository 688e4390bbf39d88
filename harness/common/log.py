"""The harness's warnings, which Python prints on standard error unless logging is set up."""

import logging

from harness.common.display import printable


def warn(text: str) -> None:
    logging.getLogger("harness").warning(printable(text))
