"""What a limit sheet, a report or a certificate says. The package `reports` shows it."""
