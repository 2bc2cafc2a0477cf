"""From typed geometry to poses, velocities and accelerations."""
