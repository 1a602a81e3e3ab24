"""Sheets to print. Their unit is the point, with y down."""
