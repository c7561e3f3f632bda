"""The page that `orbitfall serve` shows, and its server. It has no physics and no rules of its own."""
