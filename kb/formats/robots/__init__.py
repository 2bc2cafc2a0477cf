"""What URDF, MJCF and SDF share: a robot as it is read, and a mechanism laid out as one."""
