"""The former home of `list_files`."""

from satcov.files.containers import list_files

__all__ = ["list_files"]
