"""What every page shares: the admin site, the report kit and local formats. Knows no domain."""
