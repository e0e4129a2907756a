"""Tables of values, gains and positions, as spreadsheets and programs save them."""
