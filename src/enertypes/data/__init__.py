"""Weather, load profiles and time series from files."""
