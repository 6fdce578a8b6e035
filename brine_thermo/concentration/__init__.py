"""Every way to state a concentration, and how each turns into mass fractions and back."""
