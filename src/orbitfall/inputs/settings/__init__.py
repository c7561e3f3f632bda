"""The config, and the disposal rules."""
