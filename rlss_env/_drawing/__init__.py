"""Plans, contact sheets and episodes, drawn with pygame."""
