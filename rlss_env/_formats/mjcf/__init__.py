"""MJCF, the format of the MuJoCo simulator."""
