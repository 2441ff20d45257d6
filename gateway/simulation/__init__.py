"""Trains, barriers and relays that move behind simulated devices."""
