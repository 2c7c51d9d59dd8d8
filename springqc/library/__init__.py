"""The one service behind the command, the page, the API, the stations and Python programs."""
