"""Solid–liquid equilibrium: the ice line (freezing point), salt crystals, the liquidus and ice slurry."""
