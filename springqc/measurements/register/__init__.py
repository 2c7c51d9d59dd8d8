"""A register of past lots: one table with the readings of many lots, taken apart into a sheet for each."""
