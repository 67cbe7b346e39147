"""Best-response moves on arrays, the profiles that they start from, and a local search over equilibria."""
