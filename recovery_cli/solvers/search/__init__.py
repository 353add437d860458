"""The search over runs: it pulls every lever, and proves small plants."""
