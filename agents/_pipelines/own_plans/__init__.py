"""Houses whose floor plans are variants of a user's own.

A built-in piece that breaks a hard constraint is left out. If one cannot sleep, wash or cook in a variant, two more are
tried, the last without the plan's plumbing or kitchen. If none is valid, another plan takes the turn, and 30 failures
for one house stop the job. A data set continues only if the plans' files have the same names and content.
"""
