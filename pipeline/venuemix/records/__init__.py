"""Files to one table of stays. `reading.read_records` is the way in."""
