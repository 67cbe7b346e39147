"""Seeded games: families of networks, their players and their costs."""
