"""The learners and the calibration that parsers share."""
