"""The verdicts as pictures and documents."""
