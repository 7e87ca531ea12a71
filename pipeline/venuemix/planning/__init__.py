"""Calibration, maps, policies and uncertainty: the models put to work on one city."""
