"""The `sharp2sat` command."""
