"""Floor plans as people keep them: a rooms file as whole homes, RoomPlan scans, Sweet Home 3D files and IFC models."""
