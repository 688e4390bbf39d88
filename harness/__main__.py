"""``python -m harness`` is the ``bandpass`` command."""

from harness.cli.app import main

if __name__ == "__main__":
    main()
