"""Stays to time/location points, visits and contacts."""
