"""Compiles a kernel, and keeps the machine code for the next command."""
