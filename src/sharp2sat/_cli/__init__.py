"""The `sharp2sat` command."""

# The exit statuses. A proof that is rejected has that of giving up.
GAVE_UP, BAD_INPUT, INTERRUPTED = 1, 2, 130
