"""Units: reading typed quantities such as 150kW, and showing results in SI, metric or US units."""
