"""Reads results folders and measured curves, and derives numbers from them. Nothing here needs matplotlib."""
