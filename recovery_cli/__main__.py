import sys


def main() -> None:
    """Ctrl-C may come before the command, which handles it from then on, has been imported."""
    try:
        from recovery_cli.cli.app import main as run

        run()
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
