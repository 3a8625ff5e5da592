"""The library of physical and economic Types."""
