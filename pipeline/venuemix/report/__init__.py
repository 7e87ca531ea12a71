"""Figures and the report. Everything here quotes results; nothing computes epidemiology."""
