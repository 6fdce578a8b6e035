"""Activity models. Each one implements `base.ActivityModel`."""
