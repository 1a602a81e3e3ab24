"""USD, the format of Isaac Sim. Only this folder imports `pxr`."""
