"""What `recovery check` shows: how a problem file was understood."""
