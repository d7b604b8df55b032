"""simgrade: an autograder for simulation homework."""

from grader.version import VERSION as __version__

__all__ = ["__version__"]
