"""How each lot stands for a program that ships it, and the feed that tells of every change to that."""
