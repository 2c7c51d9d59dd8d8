"""Process capability and control charts: pure functions of readings."""
