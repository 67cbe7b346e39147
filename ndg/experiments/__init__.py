"""Sweeps over generated or given games."""
