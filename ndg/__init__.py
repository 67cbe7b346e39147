"""Equilibria, optima and the price of stability of weighted Shapley network design games.

The public interface is ``ndg.__all__``, listed in ``__init__.pyi``. Each name is imported on first use, which keeps
start-up fast.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
