"""The one place where a verdict is made."""
