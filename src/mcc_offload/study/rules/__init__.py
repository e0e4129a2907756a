"""What the rules in workflow/ need: each job's files and arguments, and the inside of its script."""
