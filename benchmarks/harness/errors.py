"""The failure that is the user's to fix."""


class UsageError(Exception):
    """Bad input or set-up, shown as one message without a traceback."""
