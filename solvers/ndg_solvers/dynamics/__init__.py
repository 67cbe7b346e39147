"""Best-response moves on arrays, and the profiles that they start from."""
