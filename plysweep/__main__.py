"""`python -m plysweep` is the `plysweep` command."""

from plysweep.cli.main import main

if __name__ == "__main__":
    main()
