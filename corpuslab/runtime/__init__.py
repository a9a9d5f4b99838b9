"""What every other package relies on: errors, options, arrays, progress, workers and writing."""
