"""Files and downloads, to one table of element sets, to constellations."""
