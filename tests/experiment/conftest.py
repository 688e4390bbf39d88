from tests.experiment.lab import in_empty_folder  # noqa: F401
