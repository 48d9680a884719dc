"""From a schedule, the expected demand and the stock to levels and orders."""
