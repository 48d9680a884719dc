"""Forecast demand from its history, and measure the errors. Nothing here knows of sheets or groups."""
