"""Reading a glTF model. trimesh would drop sparse arrays, fans, texture transforms and more without a word.

A colour texture is kept at up to 1,024 pixels, and a map of roughness or metalness becomes one value for each part.
GLB and the viewer keep vertex colours and alpha masks. Elsewhere each triangle gets one of 64 flat colours, and what a
mask hides is cut out of the mesh. Blended transparency becomes one opacity for each part, or a mask if it has holes.
"""
