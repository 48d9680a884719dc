"""What a click does, on the ribbon and in Lite alike. It travels to Lite, so it needs numpy alone."""
