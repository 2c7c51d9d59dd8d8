"""The web page and its API: thin, on the same library calls as the commands."""
