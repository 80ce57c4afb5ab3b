"""A real site in processes of its own, whose real stages can be made to wait, crash or hang."""
