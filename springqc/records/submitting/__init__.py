"""The one way onto the record for all that is judged: a step is submitted, and has one of three outcomes."""
