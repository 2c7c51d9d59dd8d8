"""What the entries of the Start menu run: the server, started and stopped with no terminal.

Nothing heavy is imported until a server starts, so a second click is quick, and a broken library can be reported.
"""
