"""Values for each cell or user, from a CSV file as a spreadsheet saves it."""
