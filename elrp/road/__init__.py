"""What a plan needs beyond the thesis to be driven: hours, fleets, split loads, closed roads."""
