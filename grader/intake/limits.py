"""How much of one submission is read. docs/lms.md states the same numbers."""

MB = 1 << 20

FILES = 5_000  # files and folders, not counting those inside .git, virtual environments and the like
FOLDER_DEPTH = 20
ZIP_DEPTH = 4
ZIP_ENTRIES = 100_000  # of any kind: a zipped virtual environment has tens of thousands
ZIP_BYTES = 200 * MB
TAR_BYTES = 50 * MB  # unpacked, since a tar has no index to skip by
NOTEBOOK_BYTES = 50 * MB  # mostly pictures, which are dropped
SOURCE_BYTES = 2 * MB
DATA_FILE_BYTES = 2 * MB
READ_BYTES = 300 * MB  # all that is read or unpacked
CODE_BYTES = 8 * MB  # all the code that is kept
DATA_BYTES = 8 * MB  # all the data that is kept


def megabytes(size: int) -> str:
    return f"{size // MB} MB"
