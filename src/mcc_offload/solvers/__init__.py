"""Programs as lists of terms, and the methods that solve them."""
