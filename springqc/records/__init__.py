"""Lot records in a database. Nothing about a lot is ever overwritten or deleted."""
