"""Users' files, read as people save them. Every table goes through `table.read_table`."""
