"""The test rig: instruments on serial lines, the guided measuring of a lot, and a simulator."""
