"""Past forecasts made again from element histories, and scored against what happened."""
