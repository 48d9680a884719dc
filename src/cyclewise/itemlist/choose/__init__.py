"""The third stage of reading: choose the best whole reading, and keep its runners-up."""
