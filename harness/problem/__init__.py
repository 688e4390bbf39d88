"""The problem itself: instances, solutions, scoring and the cheap upper bounds."""
