"""Best-response dynamics and their guarantees."""
