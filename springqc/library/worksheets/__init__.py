"""All that can be done with a worksheet. Each change is in the database when its function returns."""
