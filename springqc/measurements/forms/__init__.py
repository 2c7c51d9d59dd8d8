"""Forms: what a person has confirmed about a kind of sheet, how one is proposed, and how a sheet is held against it."""
