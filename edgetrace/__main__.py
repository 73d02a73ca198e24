"""`python -m edgetrace`."""

from edgetrace.cli.app import start

if __name__ == "__main__":
    start()
