"""People, and who meets whom on which day."""
