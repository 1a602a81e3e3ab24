"""The building around the furniture: walls, floors, ceilings, doors and windows."""
