"""A part master: a sheet with one row for each part. It knows no database."""
