"""People and edges drawn to fit an age distribution and contact matrices."""
