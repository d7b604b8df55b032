"""`python -m grader`, for a machine where pip's scripts are not on the path."""

from grader.cli import main

if __name__ == "__main__":
    main()
