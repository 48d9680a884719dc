"""Read the stock that items have, have promised and have on order."""
