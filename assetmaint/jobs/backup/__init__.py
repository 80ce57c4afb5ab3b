"""A whole site in one zip file that either database can load."""
