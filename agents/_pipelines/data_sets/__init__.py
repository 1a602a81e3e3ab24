"""Writing any number of houses, in parallel, so that a stopped run can resume."""
