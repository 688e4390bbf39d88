from types import SimpleNamespace

import pytest

from harness.cli.app import main


@pytest.fixture
def bandpass(capsys):
    """Run the command in this process; gives its ``code``, ``out`` and ``err``."""

    def run(*args):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(arg) for arg in args])
        out, err = capsys.readouterr()
        return SimpleNamespace(code=stop.value.code or 0, out=out, err=err)

    return run
