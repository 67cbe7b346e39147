"""The search for the costs at which a network's price of stability or anarchy is largest."""
