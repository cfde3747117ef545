"""`python -m cam_round` is the `camround` command."""

from cam_round.cli import main

if __name__ == "__main__":
    main()
