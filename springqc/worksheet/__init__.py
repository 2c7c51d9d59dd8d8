"""A lot's worksheet: the list of all that was entered before its verdict, and what that list amounts to."""
