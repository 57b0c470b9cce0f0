"""Gauges, dew point meters and scales on a serial line."""
