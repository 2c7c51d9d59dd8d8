"""Issuing, signing and verifying inspection certificates."""
