"""What a study's files may say, and how they combine."""
