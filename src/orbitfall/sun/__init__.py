"""The space-weather record, solar cycles, forecasts and random futures."""
