"""What users ask of a room: briefs, relation graphs, the planner that meets them and the check that it did."""
