"""Force-travel curves: reading a testing machine's export, and taking the rate and forces from it."""
