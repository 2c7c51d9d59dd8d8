"""Geometry, materials and formulas of helical springs: pure functions in mm, N and MPa."""
