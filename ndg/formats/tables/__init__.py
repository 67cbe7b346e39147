"""The reading of tables: headers, rows, numbers and labels, gathered in a `Draft`."""
