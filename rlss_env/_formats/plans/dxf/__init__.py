"""DXF drawings, read with ezdxf. A drawing has only lines and texts, so its walls, doors and rooms are inferred."""

from rlss_env._formats.plans.dxf.reading import read_drawing

__all__ = ["read_drawing"]
