"""The checker of briefs. It shares no code with the planner, so it can catch the planner's mistakes."""
