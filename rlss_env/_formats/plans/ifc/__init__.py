"""IFC models, read with IfcOpenShell. Its geometry is in metres with z up, so a plan point is (x, y).

A storey is a height that has spaces, and floors under 1 m apart are one. A door or a window is the opening that it
fills, or else its own shape. An empty opening is a passage, or a window if it is above the floor. A model in map
coordinates is moved to the origin.
"""

from rlss_env._formats.plans.ifc.storeys import read_model

__all__ = ["read_model"]
