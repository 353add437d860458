"""The shell around the commands: options, streams, signals and exit codes."""
