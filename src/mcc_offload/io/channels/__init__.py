"""The keys that draw channels or name a file of them, and reading such a file."""
